// A file over the server's limit would break the connection without a word, so it is never sent.
// The widget's file input is not in the document, and is met only as the widget clicks it.
if (!window.yardlibUploads) {
  window.yardlibUploads = true;
  document.addEventListener("click", (event) => {
    const notice = event.target.closest(".yard-upload")?.querySelector("[data-limit]");
    if (!notice) return;
    const check = (change) => {
      const files = [...change.target.files];
      notice.hidden = files.reduce((sum, file) => sum + file.size, 0) <= notice.dataset.limit;
      if (notice.hidden) return;
      change.stopImmediatePropagation();
      const names = files.map((file) => file.name).join(", ");
      notice.textContent = notice.dataset.words.replace("{file}", () => names);
    };
    HTMLInputElement.prototype.click = function () {
      this.addEventListener("change", check, { capture: true, once: true });
      HTMLElement.prototype.click.call(this);
    };
    setTimeout(() => delete HTMLInputElement.prototype.click);
  }, true);
}
