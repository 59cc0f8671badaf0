// Values that outlive a reload. Where the browser refuses to keep them, they last for this visit.

const PREFIX = "angryants.";
const unsaved = new Map();

function attempt(action, fallback) {
  try {
    return action();
  } catch {
    return fallback;
  }
}

export function load(name) {
  return unsaved.get(name) ?? attempt(() => JSON.parse(localStorage.getItem(PREFIX + name)), null);
}

export function save(name, value) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, value);
  }
}

export function forget(name) {
  unsaved.delete(name);
  attempt(() => localStorage.removeItem(PREFIX + name));
}

export function names() {
  const keys = attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(PREFIX));
  return [...new Set([...keys.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()])];
}
