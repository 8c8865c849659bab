// Shows the result, and tells which of its values the pointer or the cursor is on.
import { defaultKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { xml } from "@codemirror/lang-xml";
import { Compartment, EditorState, type Range } from "@codemirror/state";
import { Decoration, drawSelection, EditorView, keymap, WidgetType } from "@codemirror/view";
import type { Result, ResultValue } from "../../protocol.ts";
import { commonExtensions, difference } from "./common.ts";

interface Listener {
  onPoint(value: ResultValue | undefined): void;
  onChoose(value: ResultValue): void;
}

/** Stands behind a total that rows past the preview would change. */
class PartialTotal extends WidgetType {
  override eq(): boolean {
    return true;
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement("span"), {
      className: "partial-total",
      textContent: "first rows only",
    });
  }
}

const VALUE = Decoration.mark({ class: "result-value" });
const OF_SELECTED_NODE = Decoration.mark({ class: "result-value is-selected" });
const PARTIAL = Decoration.widget({ widget: new PartialTotal(), side: 1 });
const LANGUAGES = { xml: xml(), json: json() };

export class ResultView {
  readonly view: EditorView;
  private readonly content = new Compartment();
  private result: Result | undefined;
  private revealed: string | undefined;

  constructor({ onPoint, onChoose }: Listener) {
    const under = ({ clientX: x, clientY: y, target }: MouseEvent): ResultValue | undefined =>
      target instanceof Element && target.closest(".result-value")
        ? this.valueAt(this.view.posAtCoords({ x, y }))
        : undefined;
    const choose = (value: ResultValue | undefined): boolean => {
      if (value) onChoose(value);
      return value !== undefined;
    };
    const extensions = [
      commonExtensions("The result"),
      EditorState.readOnly.of(true),
      drawSelection(),
      this.content.of([]),
      keymap.of([{ key: "Enter", run: ({ state }) => choose(this.valueOnLine(state)) }, ...defaultKeymap]),
      EditorView.domEventHandlers({
        mousemove: (event) => {
          const value = under(event);
          if (value) onPoint(value);
        },
        click: (event) => void choose(under(event)),
      }),
      EditorView.updateListener.of(({ selectionSet, state }) => selectionSet && onPoint(this.valueOnLine(state))),
    ];
    this.view = new EditorView({ extensions });
  }

  show(result: Result, isWhole: boolean, selectedNode: string | undefined): void {
    const marks = result.values.flatMap(([from, to, index]): Range<Decoration>[] => {
      const { node, isTotal } = result.origins[index];
      const mark = node !== undefined && node === selectedNode ? OF_SELECTED_NODE : VALUE;
      return [mark.range(from, to), ...(isTotal && !isWhole ? [PARTIAL.range(to)] : [])];
    });
    this.result = result;
    const effects = this.content.reconfigure([
      LANGUAGES[result.format],
      EditorView.decorations.of(Decoration.set(marks, true)),
    ]);
    this.view.dispatch({ changes: difference(this.view.state.doc.toString(), result.text), effects });
    this.reveal(result, selectedNode);
  }

  /** Scrolls to the selected node's first value, once, and only if none of its values is in sight. */
  private reveal({ values, origins }: Result, node: string | undefined): void {
    const own = values.filter(([, , index]) => node !== undefined && origins[index].node === node);
    if (own.length === 0 || node === this.revealed) return;
    this.revealed = node;
    const { view } = this;
    const { scrollTop, clientHeight } = view.scrollDOM;
    const [first, last] = [scrollTop, scrollTop + clientHeight].map((height) => view.lineBlockAtHeight(height));
    if (!own.some(([from]) => from > first.to && from < last.from))
      view.dispatch({ effects: EditorView.scrollIntoView(view.state.doc.lineAt(own[0][0]).from, { y: "center" }) });
  }

  private valueAt(offset: number | null): ResultValue | undefined {
    return offset === null ? undefined : this.result?.values.find(([from, to]) => from <= offset && offset <= to);
  }

  /** With the keyboard, it is enough to be on a value's line. */
  private valueOnLine({ doc, selection }: EditorState): ResultValue | undefined {
    const { head } = selection.main;
    const line = doc.lineAt(head);
    const onLine = this.result?.values.filter(([from, to]) => from <= line.to && to >= line.from) ?? [];
    return onLine.find(([, to]) => to >= head) ?? onLine.at(-1);
  }
}
