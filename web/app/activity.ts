let lastInput = Date.now();

for (const type of ['pointermove', 'pointerdown', 'click', 'keydown', 'wheel', 'popstate']) {
  window.addEventListener(type, () => (lastInput = Date.now()), { capture: true, passive: true });
}
document.addEventListener('visibilitychange', () => {
  if (!document.hidden) lastInput = Date.now();
});

/** How long ago the person last did anything on the page. */
export const getIdleMs = () => Date.now() - lastInput;
