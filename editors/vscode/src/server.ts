// Starts, restarts and talks to the language server.

import { homedir } from "node:os";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { SOURCES, isSource, messageOf, showError } from "./editors";
import { exportVerilog } from "./export";
import { locateServer } from "./locate";
import { EXPORT_COMMAND, type Requests, SHOW_INSTANCES_COMMAND, SIMULATE_COMMAND } from "./protocol";

export type Status =
  | { state: "starting" }
  | { state: "running"; binary: string; version: string | undefined }
  | { state: "stopped"; reason: string };

const PATH_SETTING = "virdant.server.path";
const CHANGES_THE_DESIGN = /^(textDocument\/did(Open|Close)|workspace\/did(ChangeW|Create|Rename|Delete))/;
const SUPERSEDED: number[] = [lsp.LSPErrorCodes.ContentModified, lsp.LSPErrorCodes.ServerCancelled];
const ATTEMPTS = 5;

class Client extends lsp.LanguageClient {
  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { virdantCommands: [SHOW_INSTANCES_COMMAND, SIMULATE_COMMAND] };
  }
}

export class Server {
  readonly log = vscode.window.createOutputChannel("Virdant", { log: true });
  status: Status = { state: "starting" };

  private readonly statusChanged = new vscode.EventEmitter<Status>();
  readonly onDidChangeStatus = this.statusChanged.event;

  private readonly designChanged = new vscode.EventEmitter<void>();
  /** A request made after this fires sees the change. */
  readonly onDidChangeDesign = this.designChanged.event;

  private client: Client | undefined;
  /** Starts and stops run in turn. This is the last of them, and never rejects. */
  private lifecycle = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration(PATH_SETTING)) void this.restart();
        else if (event.affectsConfiguration("virdant") && this.client?.isRunning()) {
          // The server answers this by asking for the settings.
          this.client.sendNotification("workspace/didChangeConfiguration", { settings: null }).catch(this.logError);
        }
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isSource(document)) this.designChanged.fire();
      }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => {
        if (this.status.state === "stopped") void this.restart();
      }),
    );
  }

  readonly logError = (error: unknown): void => this.log.error(messageOf(error));

  binary(): string {
    return locateServer({
      // VS Code withholds an untrusted workspace's value, because the manifest restricts this setting.
      setting: vscode.workspace.getConfiguration().get<string | null>(PATH_SETTING) ?? "",
      extensionFolder: this.context.extensionPath,
      workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      trusted: vscode.workspace.isTrusted,
      home: homedir(),
      searchPath: process.env.PATH ?? "",
    });
  }

  restart(): Promise<void> {
    return (this.lifecycle = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.lifecycle = this.lifecycle.then(async () => {
      const client = this.client;
      this.client = undefined;
      if (client?.isRunning()) await client.dispose().catch(this.logError);
    }));
  }

  async request<M extends keyof Requests>(method: M, params: Requests[M]["params"]): Promise<Requests[M]["result"]> {
    for (let attempt = 1; ; attempt++) {
      await this.lifecycle;
      if (!this.client || this.status.state === "stopped") throw new Error("The Virdant server is not running.");
      try {
        return await this.client.sendRequest(method, params);
      } catch (error) {
        const superseded = error instanceof lsp.ResponseError && SUPERSEDED.includes(error.code);
        if (!superseded || attempt === ATTEMPTS) throw error;
      }
    }
  }

  private async start(): Promise<void> {
    this.setStatus({ state: "starting" });
    let binary: string;
    try {
      binary = this.binary();
    } catch (error) {
      void this.reportMissing(messageOf(error));
      return;
    }
    this.log.info(`Starting ${binary}`);
    const client = new Client("virdant", "Virdant", { command: binary, args: ["--stdio"] }, this.clientOptions());
    this.client = client;
    client.onDidChangeState(({ newState }) => {
      if (this.client === client) this.setStatus(statusOf(client, newState, binary));
    });
    // The client shows a failure to start by itself.
    await client.start().catch(this.logError);
  }

  private clientOptions(): lsp.LanguageClientOptions {
    return {
      documentSelector: SOURCES,
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      initializationOptions: () => vscode.workspace.getConfiguration().get("virdant"),
      middleware: {
        sendNotification: async (type, next, params) => {
          await next(type, params);
          if (CHANGES_THE_DESIGN.test(typeof type === "string" ? type : type.method)) this.designChanged.fire();
        },
        // The code action and the lens report as the palette's command does.
        executeCommand: (name, args, next): unknown =>
          name === EXPORT_COMMAND
            ? exportVerilog(this, args[0] as string | undefined).catch(showError)
            : next(name, args),
      },
    };
  }

  private async reportMissing(reason: string): Promise<void> {
    this.log.error(reason);
    this.setStatus({ state: "stopped", reason });
    if (await vscode.window.showErrorMessage(reason, "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    }
  }

  private setStatus(status: Status): void {
    this.status = status;
    this.statusChanged.fire(status);
    if (status.state !== "starting") this.designChanged.fire();
  }
}

function statusOf(client: Client, state: lsp.State, binary: string): Status {
  switch (state) {
    case lsp.State.Starting:
      return { state: "starting" };
    case lsp.State.Running:
      return { state: "running", binary, version: client.initializeResult?.serverInfo?.version };
    default:
      return { state: "stopped", reason: `${binary} has stopped. The log may say why.` };
  }
}
