// The guest who plays in this browser, and requests in their name.

import { request } from "./api.js";
import { forget, load, names, save } from "./storage.js";

export function nickname() {
  return load("player")?.nickname ?? "";
}

export function playerNumber() {
  return load("player")?.id;
}

export function isKnown() {
  return Boolean(load("player"));
}

export function forgetPlayer() {
  names().forEach(forget);
}

async function ownToken() {
  if (!isKnown()) {
    const { body } = await request("POST", "/players", { json: {} });
    if (!isKnown()) save("player", body); // another tab may have been quicker
  }
  return load("player").token;
}

export async function call(method, path, json, key) {
  return request(method, path, { token: await ownToken(), json, key });
}

export async function rename(name) {
  const { body } = await call("PUT", "/players/me", { nickname: name || null });
  save("player", { ...load("player"), nickname: body.nickname });
}

/** Resolves with false if the invitation is unknown or revoked. Safe to repeat. */
export function accept(invitation) {
  const refused = (error) => (error.status === 422 ? false : Promise.reject(error));
  return call("POST", "/players/me/invitations", { invitation }).then(() => true, refused);
}
