// Every page is a plain form. This script adds dropping, progress, and changes that show at once.
"use strict";

const find = (selector) => document.querySelector(selector);

// Shows the message at the top of the page, or at the end of the form that it is about, in place of any earlier one.
function showError(message, form) {
  const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: message });
  notice.setAttribute("role", "alert");
  const place = form ?? find("#notices");
  place.querySelector(":scope > .notice.error")?.remove();
  place.append(notice);
  notice.scrollIntoView({ block: "nearest" });
}

function formData(form) {
  const data = new FormData(form);
  data.set("scripted", "yes");
  return data;
}

async function post(address, data, options = {}) {
  try {
    const response = await fetch(address, { method: "POST", body: data, ...options });
    if (response.ok) return response;
  } catch {
    // Told below, like a refusal: either means that this server has stopped.
  }
  showError(document.body.dataset.unreachable);
  return null;
}

// Runs `task` for the latest change, one run at a time, so that answers never arrive out of order.
function latestOnly(task) {
  let running = false;
  let again = false;
  return async () => {
    again = true;
    if (running) return;
    running = true;
    while (again) {
      again = false;
      await task();
    }
    running = false;
  };
}

// Sends a form without leaving the page until it is accepted, so that a refusal does not empty its fields.
function keepFieldsIfRefused(form) {
  form.addEventListener("submit", async (event) => {
    if (event.submitter?.hasAttribute("formaction")) return;
    event.preventDefault();
    setTimeout(() => (find("#working").hidden = false));
    const answer = await (await post(form.action, formData(form)))?.json();
    find("#working").hidden = true;
    if (answer?.error) showError(answer.error, form);
    else if (answer) location.assign(answer.address);
  });
}

function setUpPage() {
  const address = new URL(location);
  if (address.searchParams.has("token")) {
    address.searchParams.delete("token"); // the cookie has taken its place
    history.replaceState(null, "", address);
  }
  // A large study takes a while to analyse.
  addEventListener("submit", (event) => (find("#working").hidden = event.defaultPrevented));
  addEventListener("click", (event) => {
    const link = event.target.closest("a:not([download], [target], [href^='#'])");
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) find("#working").hidden = false;
  });
  addEventListener("pageshow", () => (find("#working").hidden = true));
  // A file that misses its target must not take the place of the page.
  for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
  find(".side [aria-current]")?.scrollIntoView({ block: "nearest" });
}

async function filesUnder(entry, path) {
  if (entry.isFile) return [{ path, file: await new Promise((resolve, reject) => entry.file(resolve, reject)) }];
  const reader = entry.createReader();
  const found = [];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    for (const child of batch) found.push(...(await filesUnder(child, `${path}/${child.name}`)));
  }
  return found;
}

// Of a folder's subfolders, only the files that its study.toml names belong to the study, such as a logo.
async function wantedOf(found) {
  const visible = found
    .map(({ path, file }) => ({ name: path.replace(/^[^/]*\//, ""), file }))
    .filter(({ name }) => !/(^|\/)(\.|~\$)/.test(name));
  const settings = (await visible.find(({ name }) => name.toLowerCase() === "study.toml")?.file.text()) ?? "";
  const wanted = visible.filter(({ name }) => !name.includes("/") || settings.includes(name));
  return { wanted, skipped: visible.length - wanted.length };
}

function setUpDrop(form) {
  const bar = form.querySelector("progress");

  function send(data, onProgress) {
    return new Promise((resolve) => {
      const request = new XMLHttpRequest(); // unlike fetch, it tells how much has gone
      request.upload.onprogress = (event) => onProgress(event.loaded);
      request.onloadend = () => resolve(request.status === 204);
      request.open("POST", form.action);
      data.set("scripted", "yes");
      request.send(data);
    });
  }

  async function upload(found) {
    const { wanted, skipped } = await wantedOf(found);
    bar.hidden = find("#working").hidden = false;
    bar.max = wanted.reduce((sum, { file }) => sum + file.size, 1);
    bar.value = 0;
    const last = new FormData();
    last.set("skipped", skipped);
    for (const { name, file } of wanted) {
      if (file.size > Number(form.dataset.mostBytes)) {
        last.append("too_large", name);
        continue;
      }
      const data = new FormData();
      const before = bar.value;
      data.append("files", file, name);
      if (!(await send(data, (sent) => (bar.value = before + sent)))) last.append("not_sent", name);
    }
    if (await send(last, () => {})) location.reload();
    else showError(document.body.dataset.unreachable);
  }

  for (const input of form.querySelectorAll("input[type=file]")) {
    input.onchange = () => upload([...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file })));
  }
  addEventListener("dragover", () => form.classList.add("ready"));
  addEventListener("dragleave", () => form.classList.remove("ready"));
  addEventListener("drop", async (event) => {
    form.classList.remove("ready");
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesUnder(entry, entry.name) : [{ path: item.getAsFile().name, file: item.getAsFile() }];
    });
    if (found.length) upload((await Promise.all(found)).flat());
  });
}

function setUpCorrections(form) {
  keepFieldsIfRefused(form);
  form.addEventListener("input", ({ target }) => {
    form.classList.add("changed");
    if (!target.matches("select.role")) return;
    target.classList.toggle("set", target.value !== "");
    if ("typed" in target.selectedOptions[0].dataset) {
      const field = Object.assign(document.createElement("input"), { name: target.name, className: "role set" });
      field.placeholder = target.dataset.example;
      field.setAttribute("aria-label", target.title);
      target.replaceWith(field);
      field.focus();
    }
  });
}

function setUpAdoption(form) {
  keepFieldsIfRefused(form);
  function follow() {
    for (const part of form.querySelectorAll(".dependent")) {
      part.hidden = !part.dataset.for.split(" ").includes(form.elements.basis.value);
      for (const field of part.querySelectorAll("[data-required]")) field.required = !part.hidden;
    }
  }
  form.addEventListener("change", follow);
  follow();
}

function setUpAges(form) {
  const refit = latestOnly(async () => {
    const response = await post(form.action, formData(form));
    if (response) find("#fit").innerHTML = await response.text();
  });
  form.addEventListener("input", ({ target }) => {
    target.parentElement.querySelector("output").value = target.value;
    refit();
  });
}

function setUpView(form) {
  if (location.hash) addEventListener("load", () => setTimeout(scrollTo, 0, 0, 0));
  form.addEventListener("change", ({ target }) => {
    form.action = `#${target.id}`; // which gives the menu its focus back
    form.requestSubmit();
  });
}

function setUpDetails(form) {
  const save = latestOnly(async () => {
    const data = formData(form);
    data.delete("logo");
    const answer = await (await post(form.action, data, { keepalive: true }))?.json();
    if (answer?.error) showError(answer.error, form);
    else if (answer) form.elements.loaded.value = JSON.stringify({ ...Object.fromEntries(data), loaded: undefined });
    find("#outdated")?.removeAttribute("hidden");
  });
  let timer;
  form.addEventListener("input", ({ target }) => {
    clearTimeout(timer);
    if (["logo", "remove_logo"].includes(target.name)) form.submit();
    else timer = setTimeout(save, 400);
  });
  form.addEventListener("submit", () => clearTimeout(timer));
  // The user may come back from changing a file, after which the report is out of date.
  addEventListener("focus", () => find("#outdated") && !find("#progress") && refresh("#outdated").catch(() => {}));
  document.addEventListener("visibilitychange", () => document.hidden && timer && save());
}

// Replaces one part of the page, so that the user keeps their place in the form and in the report.
async function refresh(selector) {
  const fresh = new DOMParser().parseFromString(await (await fetch(location)).text(), "text/html");
  if (fresh.querySelector(selector)) find(selector).replaceWith(fresh.querySelector(selector));
  else location.reload();
}

async function followProgress() {
  try {
    while (find("#progress")) {
      await new Promise((resolve) => setTimeout(resolve, 400));
      const progress = await (await fetch(find("#progress").dataset.address)).json();
      if (progress.step) find("#progress [role=status]").textContent = progress.step;
      find("#progress progress").value = progress.share;
      if (find("iframe") ? !progress.running : progress.has_report || !progress.running) {
        await refresh(find("iframe") ? "#outputs" : ".with-form > section");
      }
    }
    find("[name=write]").disabled = false;
  } catch {
    find("#progress")?.remove();
    showError(document.body.dataset.unreachable);
  }
}

setUpPage();
const parts = { drop: setUpDrop, correct: setUpCorrections, adopt: setUpAdoption, ages: setUpAges, view: setUpView, details: setUpDetails, progress: followProgress };
for (const [id, setUp] of Object.entries(parts)) {
  if (find(`#${id}`)) setUp(find(`#${id}`));
}
