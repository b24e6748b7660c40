// A running VS Code on loopback with the packaged extension installed, and a browser to look at it.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { bundledPath } from "../src/locate";
import { CODE_SERVER, NODE } from "./install";
import { VSIX, requireTool } from "./tools";
import { PATIENCE_MS, Workbench, eventually } from "./workbench";

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "terminal.integrated.gpuAcceleration": "off", // Puts the terminal's text in the page.
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};
const BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const SERVER_FLAGS = [
  "--bind-addr=127.0.0.1:0",
  "--auth=none",
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-proxy",
];

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

export class Host {
  private readonly root = mkdtempSync(join(tmpdir(), "virdant-e2e-"));
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  constructor(private readonly options: { trusted: boolean; settings?: object }) {}

  /** The server inside the installed extension. */
  get binary(): string {
    const extensions = join(this.root, "extensions");
    return bundledPath(join(extensions, readdirSync(extensions).find((name) => name.startsWith("virdant-ls.")) ?? ""));
  }

  async start(): Promise<void> {
    const { root } = this;
    write(join(root, "data/User/settings.json"), JSON.stringify({ ...SETTINGS, ...this.options.settings }));
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      XDG_DATA_HOME: join(root, "xdg"),
      XDG_CACHE_HOME: join(root, "cache"),
    };
    const args = [
      CODE_SERVER,
      `--config=${root}/config.yaml`,
      `--user-data-dir=${root}/data`,
      `--extensions-dir=${root}/extensions`,
    ];
    execFileSync(NODE, [...args, "--install-extension", VSIX], { env, stdio: "pipe" });
    if (!existsSync(this.binary)) throw new Error("The package holds no server. Set VIRDANT_LS_BUNDLE when making it.");

    const trust = this.options.trusted ? ["--disable-workspace-trust"] : [];
    const server = spawn(NODE, [...args, ...SERVER_FLAGS, ...trust], { env, detached: true });
    this.server = server;
    process.once("exit", () => this.killServer()); // An interrupted run never reaches `stop`.
    let log = "";
    for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (log += String(chunk)));
    this.address = await eventually(() => {
      const address = /listening on http:\/\/([\d.:]+)/.exec(log)?.[1];
      if (!address) throw new Error(`code-server did not start:\n${log}`);
      return address;
    });
    this.browser = await chromium.launch({
      executablePath: requireTool("chromium"),
      args: BROWSER_FLAGS,
      timeout: PATIENCE_MS,
    });
  }

  /** A new window on a new copy of e2e/workspace plus `files`, with one file open. */
  async open(file: string, files: Record<string, string> = {}): Promise<Workbench> {
    if (!this.browser) throw new Error("The host has not started.");
    const folder = join(mkdtempSync(join(this.root, "window-")), "my designs");
    cpSync(join(__dirname, "workspace"), folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) write(join(folder, name), text);

    const page = await this.browser.newPage({ viewport: { width: 1400, height: 840 } });
    page.setDefaultTimeout(PATIENCE_MS);
    const payload = JSON.stringify([["openFile", `vscode-remote://${this.address}${join(folder, file)}`]]);
    await page.goto(`http://${this.address}/?${new URLSearchParams({ folder, payload }).toString()}`);
    return new Workbench(page, folder);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server && this.killServer()) await once(this.server, "exit");
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Ends the server's own process group, with its extension hosts. Returns whether it was running. */
  private killServer(): boolean {
    const { pid, exitCode, signalCode } = this.server ?? {};
    return pid !== undefined && exitCode === null && signalCode === null && process.kill(-pid, "SIGKILL");
  }
}
