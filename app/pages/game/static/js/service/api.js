// One request to the public API.

const TIMEOUT_MS = 30_000;

/** `status` is 0 when no whole answer came. `retryAfter` is in seconds, or null. */
export class ApiError extends Error {
  constructor(status, detail, retryAfter = null) {
    super(detail);
    Object.assign(this, { status, retryAfter });
  }

  get mayPass() {
    return [0, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/** Resolves with `{body, retryAfter}`; the body of a 204 is null. */
export async function request(method, path, { token, json, key } = {}) {
  const headers = {
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(json && { "Content-Type": "application/json" }),
    ...(key && { "Idempotency-Key": key }),
  };
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const options = { method, headers, signal, body: json && JSON.stringify(json) };
  const response = await fetch(`/api/v1${path}`, options).catch(() => null);
  const body = await response?.json().catch(() => null);
  const retryAfter = Number(response?.headers.get("Retry-After")) || null;
  // A success with no JSON was cut short, or is a hotspot's login page.
  if (!response || (response.ok && !body && response.status !== 204)) {
    throw new ApiError(0, "there is no connection");
  }
  if (!response.ok) {
    throw new ApiError(response.status, body?.detail ?? `error ${response.status}`, retryAfter);
  }
  return { body, retryAfter };
}
