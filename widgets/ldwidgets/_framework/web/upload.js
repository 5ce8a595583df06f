// A Jupyter server drops a message of over 10 MB without a word, so a file goes in parts.
const PART_BYTES = 2 ** 20;

function render({ model, el }) {
  const post = courier(model, el);
  const chooser = element(el, "input", "", { type: "file", hidden: true });
  const button = element(el, "button", "jupyter-widgets jupyter-button widget-button ld-upload", {
    textContent: "Upload",
    title: "Choose a CSV, text, xlsx, Parquet or Stata file. It may be compressed",
  });
  button.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    if (!file) return;
    // One byte over the limit is enough for the reader to refuse it.
    const contents = await file.slice(0, model.get("max_bytes") + 1).arrayBuffer();
    for (let start = 0; start === 0 || start < contents.byteLength; start += PART_BYTES) {
      const end = start + PART_BYTES;
      const about = { name: file.name, is_first: start === 0, is_last: end >= contents.byteLength };
      post.post(about, undefined, [contents.slice(start, end)]);
    }
    chooser.value = ""; // Or the same file, mended and chosen again, would not be sent.
  });
  return post.stop;
}

export default { initialize, render };
