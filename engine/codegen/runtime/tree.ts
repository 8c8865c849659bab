// Writes the nodes of a `$tree`. The code of a node pauses where its children go, and is resumed after the last of
// them. The paused nodes are kept in an array and not on the call stack, so a tree may have any depth.

import { type Cursor, mapCursor } from "../../store/cursor.ts";
import type { Output } from "../../store/output.ts";
import { Frame } from "./frame.ts";
import { IndentingOutput } from "./indenting-output.ts";
import type { RepeatCode, SubtreeCode } from "./loop.ts";
import { AT_SUBTREE, type Pause, type Pending } from "./runtime.ts";
import type { TreeNode } from "./tree-order.ts";
import { withTurns } from "./turns.ts";

/** Deeper nodes are indented no further, or the output would grow with the square of the depth. */
const MAX_INDENTED_LEVELS = 100;

class NodeFrame extends Frame {
  readonly level: number;
  readonly hasChildren: boolean;
  /** Undefined at the top. */
  parentNode: NodeFrame | undefined = undefined;

  constructor(parent: Frame, { row, level, hasChildren }: TreeNode) {
    super(parent, row);
    this.level = level;
    this.hasChildren = hasChildren;
  }
}

/** A node whose children are being written. */
interface OpenNode {
  frame: NodeFrame;
  writing: NonNullable<Pending>;
  /** The schema's notes on this node, which its children overwrite with their own. */
  notes: unknown[] | undefined;
}

export function* writeTree(
  code: RepeatCode,
  parent: Frame,
  nodes: Cursor<TreeNode>,
  target: Output,
): NonNullable<Pending> {
  const { pacer, segments } = code.runtime;
  const { write: writeNested, indent, state } = code.subtree as SubtreeCode;
  const indenting = indent > 0 ? new IndentingOutput(segments, target) : undefined;
  const out = indenting ?? target;
  const open: OpenNode[] = [];

  /** Gives whether the node has paused for its children. */
  function* advance(writing: Pending, level: number): Generator<Pause, boolean> {
    indenting?.indentBy(indent * Math.min(Math.max(0, level - 1), MAX_INDENTED_LEVELS));
    for (let step = writing?.next(); step && !step.done; step = writing?.next()) {
      if (step.value === AT_SUBTREE) return true;
      yield step.value;
    }
    return false;
  }
  const restoreNotes = (): void => void Object.assign(state.notes, open.at(-1)?.notes);
  function* closeDownTo(level: number): NonNullable<Pending> {
    while (open.length > level) {
      restoreNotes();
      yield* advance(open.pop()?.writing, open.length);
      if (pacer.shouldPause(1)) yield;
    }
  }

  const frames = withTurns(framesOf(nodes, parent), code.neighbours);
  for (let frame = frames.next(); frame; frame = frames.next()) {
    const { level } = frame;
    // Its parent met a bad value before it came to its children.
    if (level > open.length) continue;
    if (level < open.length) yield* closeDownTo(level);
    restoreNotes();
    frame.parentNode = open.at(-1)?.frame;
    const writing = level === 0 ? code.write(frame, out) : writeNested(frame, out);
    if ((yield* advance(writing, level)) && writing) {
      // In JSON a node's text comes after its children.
      frame.turn?.settle();
      open.push({ frame, writing, notes: state.notes.length > 0 ? [...state.notes] : undefined });
    }
    if (pacer.shouldPause(frame.row.work())) yield;
  }
  yield* closeDownTo(0);
  indenting?.seal();
  indenting?.release();
}

/** A node's position is that among its siblings. */
function framesOf(nodes: Cursor<TreeNode>, parent: Frame): Cursor<NodeFrame> {
  const positions = [0];
  return mapCursor(nodes, (node) => {
    const frame = new NodeFrame(parent, node);
    frame.position = ++positions[node.level];
    positions[node.level + 1] = 0;
    return frame;
  });
}
