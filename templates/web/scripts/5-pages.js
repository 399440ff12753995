// Small comforts. Every form works without them.

// A task's page shows its progress until there is a result to load.
async function followProgress() {
  const shown = document.getElementById("progress");
  try {
    const html = await (await fetch(location.href)).text();
    const latest = new DOMParser().parseFromString(html, "text/html").getElementById("progress");
    if (!latest) return location.reload();
    if (latest.innerHTML !== shown.innerHTML) shown.replaceChildren(...latest.childNodes);
  } catch {
    // The server may be out of reach for a moment.
  }
  setTimeout(followProgress, 700);
}
if (document.getElementById("progress")) setTimeout(followProgress, 300);

// Name the chosen file, and refuse one that is too large before it is sent.
for (const input of document.querySelectorAll(".drop input")) {
  const name = input.parentNode.appendChild(document.createElement("output"));
  const describe = () => {
    const [file] = input.files;
    name.textContent = file?.name ?? input.dataset.browse;
    input.setCustomValidity(file?.size > input.dataset.mostMb * 2 ** 20 ? input.dataset.tooLarge : "");
    if (file) input.reportValidity();
  };
  input.addEventListener("change", describe);
  describe();
}

// A form is sent once, however often its button is pressed.
addEventListener("submit", (event) => {
  const form = event.target;
  if (form.ariaBusy) event.preventDefault();
  if (form.method === "post") form.ariaBusy = "true";
});
addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

for (const button of document.querySelectorAll("[data-back]")) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}
