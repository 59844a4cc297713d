// Shows the redline of the provision that is being typed. The server computes and escapes it.
const form = document.getElementById("provision-form");
let timer, latest = 0;

form?.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    const ticket = ++latest;
    const answer = await fetch(location.href, { method: "POST", body: new FormData(form), headers: { "X-Redline": "1" } });
    const html = await answer.text();
    if (answer.ok && !answer.redirected && ticket === latest) document.getElementById("redline").innerHTML = html;
  }, 250);
});
