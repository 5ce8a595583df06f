// Says when the kernel has gone. A busy kernel is as silent as a dead one, so silence is never
// taken as evidence: this reads what JupyterLab knows, and sends nothing on a timer.
const LOOK_MS = 500;
const LOOKS_BEFORE_LOST = 6;
const NOTICES = {
  stopped: "The kernel has stopped. Run this cell again.",
  lost: "The connection to the kernel is lost. If it does not come back, reopen the notebook and run this cell again.",
};

function watchKernel(model, el, signal) {
  const [manager, id] = [model.widget_manager, model.get("widget_id")];
  if (!("kernel" in manager)) return; // Such a host, as Colab, does not tell.
  const notice = element(el, "div", "ld-notice", { role: "alert" });
  let [isForgotten, looksUnconnected] = [false, 0];

  // JupyterLab misses a restart that was ordered elsewhere, or that came while it was cut off. The
  // new kernel signs its messages with a new session, and is then asked if it knows this picture.
  const { kernel } = manager;
  const sessions = new Set();
  async function hear(_, { header }) {
    if (header.msg_type === "shutdown_reply") isForgotten = true;
    if (isForgotten || sessions.has(header.session)) return;
    sessions.add(header.session);
    const reply = await kernel.requestCommInfo({ target_name: "jupyter.widget" }).catch(() => null);
    isForgotten ||= reply?.content.status === "ok" && !(id in reply.content.comms);
  }
  kernel?.iopubMessage?.connect(hear);

  const timer = setInterval(() => {
    const { kernel } = manager;
    looksUnconnected = kernel?.connectionStatus === "connected" ? 0 : looksUnconnected + 1;
    const isStopped = isForgotten || !kernel?.hasComm(id);
    const trouble = isStopped ? "stopped" : looksUnconnected >= LOOKS_BEFORE_LOST ? "lost" : "";
    const box = el.closest(".ld-explorer");
    if (!box || trouble === (box.dataset.trouble ?? "")) return;
    notice.textContent = NOTICES[trouble] ?? "";
    if (trouble) box.dataset.trouble = trouble;
    else delete box.dataset.trouble;
  }, LOOK_MS);
  signal.addEventListener("abort", () => {
    clearInterval(timer);
    kernel?.iopubMessage?.disconnect(hear);
  });
}
