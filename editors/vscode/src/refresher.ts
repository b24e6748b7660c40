// Keeps a view up to date, without one refresh for every keystroke.

/**
 * Runs a task soon after it is asked to, one run at a time. All calls that come during a run
 * share one more run.
 */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private isRunning = false;
  /** Whether `schedule` was called since the last run began. */
  private isWanted = false;

  constructor(
    private readonly delayMs: number,
    private readonly task: () => Promise<void> | void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** This is a field, so that it can be passed as an event listener. */
  readonly schedule = (): void => {
    this.isWanted = true;
    this.startTimerIfWanted();
  };

  dispose(): void {
    clearTimeout(this.timer);
    this.isWanted = false;
  }

  private startTimerIfWanted(): void {
    if (!this.isWanted || this.isRunning || this.timer !== undefined) return;
    this.timer = setTimeout(() => void this.run(), this.delayMs);
  }

  private async run(): Promise<void> {
    this.timer = undefined;
    this.isWanted = false;
    this.isRunning = true;
    try {
      await this.task();
    } catch (error) {
      this.onError(error);
    }
    this.isRunning = false;
    this.startTimerIfWanted();
  }
}
