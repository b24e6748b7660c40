// A running VS Code with the packaged extension installed, and a browser to look at it.
// The VS Code is code-server, which listens on loopback only.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { bundledPath } from "../src/locate";
import { CODE_SERVER, NODE } from "./install";
import { VSIX, requireTool } from "./paths";
import { PATIENCE_MS, eventually } from "./waiting";
import { Workbench } from "./workbench";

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
const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
const CODE_SERVER_FLAGS = [
  "--bind-addr=127.0.0.1:0",
  "--auth=none",
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-proxy",
];

interface Options {
  /** Whether the windows trust their workspaces. */
  trusted: boolean;
  /** User settings, on top of the usual ones. */
  settings?: object;
}

export class Host {
  /** Holds everything that this host and its windows write. */
  private readonly root = fs.mkdtempSync(join(tmpdir(), "virdant-e2e-"));
  private codeServer: ChildProcess | undefined;
  private browser: Browser | undefined;
  /** The host and port that code-server listens on. */
  private address = "";

  constructor(private readonly options: Options) {}

  /** The language server inside the installed extension. */
  get binary(): string {
    const extensions = join(this.root, "extensions");
    const ours = fs.readdirSync(extensions).find((name) => name.startsWith("virdant-ls."));
    if (ours === undefined) throw new Error("The extension is not installed.");
    return bundledPath(join(extensions, ours));
  }

  async start(): Promise<void> {
    const settings = { ...SETTINGS, ...this.options.settings };
    writeFile(join(this.root, "data/User/settings.json"), JSON.stringify(settings));
    this.installExtension();
    this.address = await this.startCodeServer();
    this.browser = await chromium.launch({
      executablePath: requireTool("chromium"),
      args: BROWSER_FLAGS,
      timeout: PATIENCE_MS,
    });
  }

  /** An empty folder, which is removed when the host stops. */
  newFolder(): string {
    return fs.mkdtempSync(join(this.root, "folder-"));
  }

  /** A new window on a new copy of e2e/workspace plus `extraFiles`, with one file open. */
  async open(file: string, extraFiles: Record<string, string> = {}): Promise<Workbench> {
    if (!this.browser) throw new Error("The host has not started.");
    // The blank in the name tests the quoting of paths and URIs.
    const folder = join(this.newFolder(), "my designs");
    fs.cpSync(join(__dirname, "workspace"), folder, { recursive: true });
    for (const [name, text] of Object.entries(extraFiles)) {
      writeFile(join(folder, name), text);
    }

    const page = await this.browser.newPage({ viewport: { width: 1400, height: 840 } });
    page.setDefaultTimeout(PATIENCE_MS);
    // Without the address in this URI, the file would open as if it were outside the workspace.
    const uri = `vscode-remote://${this.address}${join(folder, file)}`;
    const query = new URLSearchParams({ folder, payload: JSON.stringify([["openFile", uri]]) });
    await page.goto(`http://${this.address}/?${query.toString()}`);
    return new Workbench(page, folder);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.codeServer && isRunning(this.codeServer)) {
      killGroup(this.codeServer);
      await once(this.codeServer, "exit");
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  private installExtension(): void {
    const args = [...this.codeServerArguments(), "--install-extension", VSIX];
    execFileSync(NODE, args, { env: this.environment(), stdio: "pipe" });
    if (!fs.existsSync(this.binary)) {
      throw new Error("The package holds no server. Set VIRDANT_LS_BUNDLE when making it.");
    }
  }

  /** Returns the address, once code-server listens. */
  private startCodeServer(): Promise<string> {
    const args = [...this.codeServerArguments(), ...CODE_SERVER_FLAGS];
    if (this.options.trusted) args.push("--disable-workspace-trust");
    // `detached` gives it a process group of its own, which `killGroup` ends.
    const codeServer = spawn(NODE, args, { env: this.environment(), detached: true });
    this.codeServer = codeServer;
    // An interrupted run never reaches `stop`.
    process.once("exit", () => killGroup(codeServer));

    let log = "";
    for (const stream of [codeServer.stdout, codeServer.stderr]) {
      stream.on("data", (chunk) => (log += String(chunk)));
    }
    return eventually(() => {
      const address = /listening on http:\/\/([\d.:]+)/.exec(log)?.[1];
      if (!address) throw new Error(`code-server did not start:\n${log}`);
      return address;
    });
  }

  private codeServerArguments(): string[] {
    return [
      CODE_SERVER,
      `--config=${this.root}/config.yaml`,
      `--user-data-dir=${this.root}/data`,
      `--extensions-dir=${this.root}/extensions`,
    ];
  }

  /** Keeps code-server away from the marketplace, and out of the user's own folders. */
  private environment(): NodeJS.ProcessEnv {
    return {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      XDG_DATA_HOME: join(this.root, "xdg"),
      XDG_CACHE_HOME: join(this.root, "cache"),
    };
  }
}

function writeFile(file: string, text: string): void {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

/** Ends a detached process with all that it started, such as code-server's extension hosts. */
function killGroup(leader: ChildProcess): void {
  if (leader.pid !== undefined && isRunning(leader)) process.kill(-leader.pid, "SIGKILL");
}
