// Draws over the editors: the lines that match the cursor, and the sign that a preview is stale.

import * as vscode from "vscode";

/** Anything with more lines, such as a whole module, is marked by its first line. */
const LONGEST_MARK = 20;

const color = (id: string) => new vscode.ThemeColor(id);

function markedPart(range: vscode.Range): vscode.Range {
  if (range.end.line - range.start.line < LONGEST_MARK) return range;
  return new vscode.Range(range.start, range.start);
}

function startsInView(editor: vscode.TextEditor, range: vscode.Range): boolean {
  return editor.visibleRanges.some((visible) => visible.contains(range.start));
}

export class Marks {
  private readonly match = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: color("virdant.matchBackground"),
    overviewRulerColor: color("editorOverviewRuler.rangeHighlightForeground"),
    overviewRulerLane: vscode.OverviewRulerLane.Full,
  });
  private readonly faded = vscode.window.createTextEditorDecorationType({ opacity: "0.5" });
  private readonly banner = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: color("inputValidation.warningBackground"),
    before: { color: color("editorWarning.foreground"), fontWeight: "bold", margin: "0 4em 0 0" },
  });

  clearMatches(): void {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.match, []);
  }

  /** Marks the ranges, and scrolls to the first if none is in view. */
  showMatches(editor: vscode.TextEditor, ranges: vscode.Range[]): void {
    editor.setDecorations(this.match, ranges.map(markedPart));
    const [first] = ranges;
    if (first && !ranges.some((range) => startsInView(editor, range))) {
      editor.revealRange(first, vscode.TextEditorRevealType.InCenter);
    }
  }

  /** Fades the text, and names the error on the top line in view, so that no line moves. */
  showStale(editor: vscode.TextEditor, error: string): void {
    const top = editor.visibleRanges[0]?.start ?? new vscode.Position(0, 0);
    const banner = {
      range: new vscode.Range(top, top),
      renderOptions: { before: { contentText: `Stale: ${error}` } },
    };
    editor.setDecorations(this.banner, [banner]);
    editor.setDecorations(this.faded, [new vscode.Range(0, 0, editor.document.lineCount, 0)]);
  }

  clearStale(editor: vscode.TextEditor): void {
    editor.setDecorations(this.banner, []);
    editor.setDecorations(this.faded, []);
  }

  dispose(): void {
    for (const type of [this.match, this.faded, this.banner]) type.dispose();
  }
}
