// Sends a file as a request's whole body, which the server streams to disk, and shows progress.
// Several files go as a multipart form.

function send(form, files) {
  const query = new URLSearchParams({ name: files[0].name });
  for (const { name, value } of form.querySelectorAll("[type=number]")) if (value) query.set(name, value);
  const several = new FormData();
  for (const file of files) several.append("file", file);
  const request = new XMLHttpRequest(); // fetch reports no upload progress
  request.open("PUT", `${form.dataset.upload}?${query}`);
  request.responseType = "json";
  request.setRequestHeader("Accept", "application/json");
  if (files.length === 1) request.setRequestHeader("Content-Type", "application/octet-stream");
  request.setRequestHeader("X-CSRF-Token", form.elements.csrf.value);
  request.upload.onprogress = ({ loaded, total }) => showProgress(form, loaded, total);
  form.querySelector("[data-cancel]").onclick = () => request.abort();
  return new Promise((resolve) => {
    request.onabort = () => resolve("The upload was cancelled.");
    request.onerror = () => resolve("The connection broke before the whole file had arrived.");
    request.onload = () => resolve(request.status < 300 ? "" : refusal(request));
    request.send(files.length === 1 ? files[0] : several);
  });
}

/** Names the video after the file. It is made once, however often the upload is tried. */
async function createVideo(form, file) {
  const name = file.name.replace(/\.[^.]*$/, "").replace(/\p{Cc}/gu, " ").trim() || "video";
  const body = new URLSearchParams({ name: [...name].slice(0, 200).join(""), csrf: form.elements.csrf.value });
  try {
    const answer = await fetch(form.dataset.create, { method: "POST", body, headers: { Accept: "application/json" } });
    const response = await answer.json();
    if (!answer.ok) return refusal({ response, status: answer.status });
    Object.assign(form.dataset, response);
    return "";
  } catch {
    return "The server cannot be reached.";
  }
}

const refusal = ({ response, status }) => response?.detail ?? `The server answered ${status}.`;
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
const holdPage = (event) => event.preventDefault();

function showProgress(form, sent, total) {
  form.querySelector("progress").value = total ? sent / total : 0;
  form.querySelector("output").value =
    sent < total ? `${megabytes(sent)} of ${megabytes(total)} MB` : "Reading the file…";
}

function showSending(form, isSending) {
  form.querySelector("fieldset").disabled = isSending;
  form.querySelector("[data-sending]").hidden = !isSending;
}

async function upload(event) {
  if (event.defaultPrevented) return;
  event.preventDefault();
  const form = event.target;
  const files = [...form.querySelector("[type=file]").files];
  const [file] = files;
  const error = form.querySelector(".error");
  const hold = holdPage.bind(null); // one per upload, since two may run at once
  error.textContent = "";
  showProgress(form, 0, file.size);
  showSending(form, true);
  addEventListener("beforeunload", hold);
  const failure = form.dataset.upload ? "" : await createVideo(form, file);
  error.textContent = failure || (await send(form, files));
  removeEventListener("beforeunload", hold);
  showSending(form, false);
  if (error.textContent) return;
  form.reset();
  if (form.dataset.then) location.assign(form.dataset.then);
  else location.reload();
}

document.addEventListener("refreshed", () => {
  if (document.getElementById("awaiting-picture") && document.getElementById("has-picture").dataset.ready) location.reload();
});

for (const form of document.querySelectorAll("[data-upload]")) form.addEventListener("submit", upload);
