/** Runs a task soon after it is asked to, one run at a time. Calls that pile up meanwhile share one more run. */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private running = false;
  private wanted = false;

  constructor(
    private readonly delayMs: number,
    private readonly task: () => Promise<void> | void,
    private readonly onError: (error: unknown) => void,
  ) {}

  readonly schedule = (): void => {
    this.wanted = true;
    if (!this.running) this.timer ??= setTimeout(() => void this.run(), this.delayMs);
  };

  dispose(): void {
    clearTimeout(this.timer);
    this.wanted = false;
  }

  private async run(): Promise<void> {
    this.timer = undefined;
    this.wanted = false;
    this.running = true;
    try {
      await this.task();
    } catch (error) {
      this.onError(error);
    }
    this.running = false;
    if (this.wanted as boolean) this.schedule();
  }
}
