// Starts, restarts and talks to the language server.

import { homedir } from "node:os";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { SOURCES, isSource, messageOf, showError } from "./editors";
import { exportVerilog } from "./export";
import { locateServer } from "./locate";
import {
  EXPORT_COMMAND,
  type Requests,
  SHOW_INSTANCES_COMMAND,
  SIMULATE_COMMAND,
} from "./protocol";
import { isVerilogOrManifest, sendEachEditOnce, syncVerilogAndManifests } from "./sync";

export type Status =
  | { state: "starting" }
  | { state: "running"; binary: string; version: string | undefined }
  | { state: "stopped"; reason: string };

const PATH_SETTING = "virdant.server.path";
/** The notifications, other than edits, after which the server may see a different design. */
const DESIGN_NOTIFICATIONS = new Set([
  "textDocument/didOpen",
  "textDocument/didClose",
  "workspace/didChangeWatchedFiles",
  "workspace/didChangeWorkspaceFolders",
  "workspace/didCreateFiles",
  "workspace/didRenameFiles",
  "workspace/didDeleteFiles",
]);
/** The errors with which the server gives up a request because an edit has overtaken it. */
const OVERTAKEN: number[] = [lsp.LSPErrorCodes.ContentModified, lsp.LSPErrorCodes.ServerCancelled];
/** How many times a request is sent, if it is overtaken each time. */
const ATTEMPTS = 5;

/** A client that adjusts the capabilities that it tells the server of. */
class Client extends lsp.LanguageClient {
  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    // The client pulls diagnostics only for documents that have a tab, and the server then pushes
    // none for an open document. One that is open without a tab, as after Find All References,
    // would lose its errors. Without this capability, all diagnostics are pushed.
    delete params.capabilities.textDocument?.diagnostic;
    // The commands that the server's lenses may use.
    params.capabilities.experimental = {
      virdantCommands: [SHOW_INSTANCES_COMMAND, SIMULATE_COMMAND],
    };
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
  /** Starts and stops must not overlap, so each is chained to this promise. It never rejects. */
  private lifecycle = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration((event) => this.settingsChanged(event)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isSource(document) || isVerilogOrManifest(document)) this.designChanged.fire();
      }),
      // The server may have been missing only because its path needs trust.
      vscode.workspace.onDidGrantWorkspaceTrust(() => {
        if (this.status.state === "stopped") void this.restart();
      }),
    );
  }

  readonly logError = (error: unknown): void => this.log.error(messageOf(error));

  /** The server's path. Throws a message for the user if there is none. */
  binary(): string {
    return locateServer({
      // package.json restricts this setting, so VS Code withholds an untrusted workspace's value.
      setting: vscode.workspace.getConfiguration().get<string | null>(PATH_SETTING) ?? "",
      extensionFolder: this.context.extensionPath,
      workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      trusted: vscode.workspace.isTrusted,
      home: homedir(),
      searchPath: process.env.PATH ?? "",
    });
  }

  restart(): Promise<void> {
    this.lifecycle = this.stop().then(() => this.start());
    return this.lifecycle;
  }

  stop(): Promise<void> {
    this.lifecycle = this.lifecycle.then(() => this.disposeClient());
    return this.lifecycle;
  }

  /** Waits for a start that is under way, and asks again if an edit overtakes the request. */
  async request<M extends keyof Requests>(
    method: M,
    params: Requests[M]["params"],
  ): Promise<Requests[M]["result"]> {
    for (let attempt = 1; ; attempt++) {
      await this.lifecycle;
      if (!this.client || this.status.state === "stopped") {
        throw new Error("The Virdant server is not running.");
      }
      try {
        return await this.client.sendRequest(method, params);
      } catch (error) {
        const wasOvertaken = error instanceof lsp.ResponseError && OVERTAKEN.includes(error.code);
        if (!wasOvertaken || attempt === ATTEMPTS) throw error;
      }
    }
  }

  private settingsChanged(event: vscode.ConfigurationChangeEvent): void {
    if (event.affectsConfiguration(PATH_SETTING)) {
      void this.restart();
    } else if (event.affectsConfiguration("virdant") && this.client?.isRunning()) {
      // The server answers this by asking for the settings.
      this.client
        .sendNotification("workspace/didChangeConfiguration", { settings: null })
        .catch(this.logError);
    }
  }

  private async disposeClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) await client.dispose().catch(this.logError);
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
    const executable = { command: binary, args: ["--stdio"] };
    const client = new Client("virdant", "Virdant", executable, this.clientOptions());
    client.registerFeature(syncVerilogAndManifests(client));
    this.client = client;
    client.onDidChangeState(({ newState }) => {
      // A client that has been replaced still reports that it stops.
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
        didChange: sendEachEditOnce(),
        sendNotification: async (type, next, params) => {
          await next(type, params);
          const method = typeof type === "string" ? type : type.method;
          if (DESIGN_NOTIFICATIONS.has(method)) this.designChanged.fire();
        },
        executeCommand: (name, args, next): unknown => {
          if (name !== EXPORT_COMMAND) return next(name, args);
          // The code action and the lens get the same messages as the palette's command.
          return exportVerilog(this, args[0] as string | undefined).catch(showError);
        },
      },
    };
  }

  private async reportMissing(reason: string): Promise<void> {
    this.log.error(reason);
    this.setStatus({ state: "stopped", reason });
    const pressed = await vscode.window.showErrorMessage(reason, "Open Settings");
    if (pressed) {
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
