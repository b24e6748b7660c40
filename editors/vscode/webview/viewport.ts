// Pans and zooms the diagram.

const SMALLEST_SCALE = 0.02;
const LARGEST_SCALE = 6;
/** Fitting enlarges a small sheet no further than this. */
const LARGEST_FIT = 1.4;
/** A sheet opens no smaller than this, since it would otherwise fade to nothing. */
const SMALLEST_LEGIBLE_FIT = 0.2;
/** How far the pointer may move during what still counts as a click. */
const CLICK_PIXELS = 4;
/** How far the wheel must scroll to zoom by a factor of e. */
const WHEEL_PIXELS = 500;
const LEFT_BUTTON = 0;

/** Moves a sheet within a frame. Until the user moves it, the sheet stays fitted to the frame. */
export class Viewport {
  /** Whether the last press of the pointer became a drag. */
  wasDragged = false;
  /** Where the sheet's top left corner is in the frame. */
  private x = 0;
  private y = 0;
  private scale = 1;
  private isFitted = true;

  constructor(
    private readonly frame: HTMLElement,
    private readonly sheet: HTMLElement,
  ) {
    new ResizeObserver(() => this.refit()).observe(frame);
    frame.addEventListener("pointerdown", (event) => this.startDrag(event));
    frame.addEventListener("wheel", (event) => this.zoomByWheel(event), { passive: false });
  }

  /** Shows the whole sheet, however small that makes it. */
  fitAll(): void {
    this.fit(0);
  }

  /** Shows the whole sheet, or the top left of a very large one. */
  fitLegibly(): void {
    this.fit(SMALLEST_LEGIBLE_FIT);
  }

  /** Follows a change in the size of the sheet or the frame, unless the user has moved it. */
  refit(): void {
    if (this.isFitted) this.fitLegibly();
  }

  pan(dx: number, dy: number): void {
    this.move(this.x + dx, this.y + dy, this.scale);
  }

  /** Zooms about a point of the frame, by default its middle. */
  zoom(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    // `fitAll` may have gone below the smallest scale, and zooming out must not jump back up.
    const smallest = Math.min(SMALLEST_SCALE, this.scale);
    const scale = Math.min(Math.max(this.scale * factor, smallest), LARGEST_SCALE);
    const ratio = scale / this.scale;
    this.move(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  private fit(smallestScale: number): void {
    const { clientWidth: frameWidth, clientHeight: frameHeight } = this.frame;
    const { offsetWidth: sheetWidth, offsetHeight: sheetHeight } = this.sheet;
    const fitting = Math.min(frameWidth / sheetWidth, frameHeight / sheetHeight, LARGEST_FIT);
    const scale = Math.max(fitting, smallestScale);
    // A hidden frame has no size, which gives a scale of zero or NaN.
    if (scale > 0) {
      const x = Math.max((frameWidth - sheetWidth * scale) / 2, 0);
      const y = Math.max((frameHeight - sheetHeight * scale) / 2, 0);
      this.move(x, y, scale);
    }
    this.isFitted = true;
  }

  private move(x: number, y: number, scale: number): void {
    this.x = x;
    this.y = y;
    this.scale = scale;
    this.isFitted = false;
    this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  private zoomByWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.frame.getBoundingClientRect();
    const factor = Math.exp(-event.deltaY / WHEEL_PIXELS);
    this.zoom(factor, event.clientX - left, event.clientY - top);
  }

  private startDrag(press: PointerEvent): void {
    if (press.button !== LEFT_BUTTON) return;
    this.wasDragged = false;
    const origin = { x: this.x, y: this.y };
    // Aborting removes all three listeners.
    const drag = new AbortController();
    const { signal } = drag;
    addEventListener("pointermove", (event) => this.continueDrag(press, event, origin), { signal });
    addEventListener("pointerup", () => drag.abort(), { signal });
    addEventListener("pointercancel", () => drag.abort(), { signal });
  }

  /** `origin` is where the sheet was when the pointer was pressed. */
  private continueDrag(
    press: PointerEvent,
    now: PointerEvent,
    origin: { x: number; y: number },
  ): void {
    const dx = now.clientX - press.clientX;
    const dy = now.clientY - press.clientY;
    if (Math.hypot(dx, dy) > CLICK_PIXELS) this.wasDragged = true;
    if (!this.wasDragged) return;
    // Capturing at the press would keep a click from reaching the block under the pointer.
    this.frame.setPointerCapture(press.pointerId);
    this.move(origin.x + dx, origin.y + dy, this.scale);
  }
}
