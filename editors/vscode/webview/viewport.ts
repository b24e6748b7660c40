const SMALLEST = 0.02;
const LARGEST = 6;
const LARGEST_FIT = 1.4;
/** A sheet opens no smaller than this, at its top left, since it would otherwise fade to nothing. */
const SMALLEST_FIT = 0.2;
/** How far the pointer may move during what still counts as a click. */
const CLICK_PIXELS = 4;

/** Pans and zooms a sheet. Until the user moves it, the sheet stays fitted to the frame. */
export class Viewport {
  /** Whether the last press of the pointer became a drag. */
  dragged = false;
  private x = 0;
  private y = 0;
  private scale = 1;
  private fitted = true;

  constructor(
    private readonly frame: HTMLElement,
    private readonly sheet: HTMLElement,
  ) {
    new ResizeObserver(() => this.refit()).observe(frame);
    frame.addEventListener("pointerdown", (event) => this.drag(event));
    frame.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  fit(smallest = SMALLEST_FIT): void {
    const { clientWidth, clientHeight } = this.frame;
    const { offsetWidth, offsetHeight } = this.sheet;
    const scale = Math.max(Math.min(clientWidth / offsetWidth, clientHeight / offsetHeight, LARGEST_FIT), smallest);
    const margin = (frame: number, sheet: number) => Math.max((frame - sheet * scale) / 2, 0);
    if (scale > 0) this.move(margin(clientWidth, offsetWidth), margin(clientHeight, offsetHeight), scale);
    this.fitted = true;
  }

  refit(): void {
    if (this.fitted) this.fit();
  }

  pan(dx: number, dy: number): void {
    this.move(this.x + dx, this.y + dy, this.scale);
  }

  /** Zooms about a point of the frame, by default its middle. */
  zoom(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    const scale = Math.min(Math.max(this.scale * factor, Math.min(SMALLEST, this.scale)), LARGEST);
    const ratio = scale / this.scale;
    this.move(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  private move(x: number, y: number, scale: number): void {
    [this.x, this.y, this.scale, this.fitted] = [x, y, scale, false];
    this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.frame.getBoundingClientRect();
    this.zoom(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
  }

  private drag(start: PointerEvent): void {
    if (start.button !== 0) return;
    const { x, y } = this;
    const released = new AbortController();
    const options = { signal: released.signal };
    const follow = ({ clientX, clientY }: PointerEvent) => {
      const [dx, dy] = [clientX - start.clientX, clientY - start.clientY];
      this.dragged ||= Math.hypot(dx, dy) > CLICK_PIXELS;
      if (!this.dragged) return;
      this.frame.setPointerCapture(start.pointerId);
      this.move(x + dx, y + dy, this.scale);
    };
    this.dragged = false;
    addEventListener("pointermove", follow, options);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => released.abort(), options);
  }
}
