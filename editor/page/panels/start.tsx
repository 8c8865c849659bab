// The two questions before there is a mapping: which table, and what it is to become.
import { ArrowRight, BookOpen, FileCode, FileText, Shapes } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { RecipeChoice, Starting } from "../../protocol.ts";
import { call } from "../api.ts";
import { startFrom } from "../state/actions.ts";
import { setTable } from "../state/files.ts";
import { reportFailure } from "../state/notice.ts";
import { isChoosingTarget, tab, target } from "../state/store.ts";
import { Dialog } from "../widgets/dialog.tsx";
import { FileChooser } from "../widgets/file-chooser.tsx";

const KINDS = [
  { kind: "recipe", Icon: BookOpen, title: "A recipe", about: "Invoices, SEPA payments, product feeds and sitemaps" },
  { kind: "schema", Icon: FileCode, title: "A schema", about: "The receiver's XSD, which then checks every value" },
  { kind: "sample", Icon: FileText, title: "A sample document", about: "One XML file that the receiver accepts" },
  { kind: "nothing", Icon: Shapes, title: "Nothing", about: "An element for each column, to shape as you like" },
] as const;

export function ChooseTable(): VNode {
  return (
    <section class="panel welcome" aria-labelledby="welcome">
      <p class="overline">Step 1 of 2</p>
      <h2 id="welcome">Which table do you want to convert?</h2>
      <p class="help">An export like those that you will convert later. It stays on this computer.</p>
      <FileChooser kind="table" onChosen={setTable} />
    </section>
  );
}

export function TableDialog(): VNode {
  return (
    <Dialog title="Try the mapping on another table">
      <FileChooser kind="table" onChosen={setTable} />
    </Dialog>
  );
}

export function ChooseTarget(): VNode {
  const [kind, setKind] = useState<Starting["kind"]>("recipe");
  const heading = useRef<HTMLHeadingElement>(null);
  // The control that led here is gone, and the focus with it.
  useEffect(() => heading.current?.focus(), []);
  const isChange = target.value?.kind !== "none";
  const leave = (): void => {
    if (!isChange) tab.value = "text";
    isChoosingTarget.value = false;
  };
  return (
    <section class="panel choose-target" aria-labelledby="choose-target">
      <div class="question">
        <p class="overline">{isChange ? "Start over" : "Step 2 of 2"}</p>
        <h2 id="choose-target" ref={heading} tabIndex={-1}>
          What do you have from the receiver?
        </h2>
        <div role="radiogroup" aria-labelledby="choose-target" class="cards">
          {KINDS.map(({ kind: each, Icon, title, about }) => (
            <label key={each} class="card">
              <input type="radio" name="target" checked={kind === each} onChange={() => setKind(each)} />
              <Icon size={20} />
              <span>
                <strong>{title}</strong>
                <span class="help">{about}</span>
              </span>
            </label>
          ))}
        </div>
        <button type="button" class="link" onClick={leave}>
          {isChange ? "Keep the mapping that I have" : "I will write the mapping's text myself"}
        </button>
      </div>
      <div class="answer">
        {kind === "recipe" && <Recipes />}
        {kind === "schema" && <Schemas />}
        {kind === "sample" && <FileChooser kind="sample" onChosen={() => startFrom({ kind })} />}
        {kind === "nothing" && (
          <div class="drop-zone">
            <p>Each row becomes an element. You can then rename, add and remove nodes.</p>
            <button type="button" class="button primary" onClick={() => startFrom({ kind })}>
              Start from the columns <ArrowRight size={15} />
            </button>
          </div>
        )}
      </div>
    </section>
  );
}

function Recipes(): VNode {
  const [recipes, setRecipes] = useState<RecipeChoice[]>([]);
  useEffect(() => void call("recipes", {}).then(setRecipes, reportFailure), []);
  return (
    <ul class="recipes" aria-label="Recipes">
      {recipes.map(({ name, title }) => (
        <li key={name}>
          <button type="button" class="list-item" onClick={() => startFrom({ kind: "recipe", name })}>
            <span>
              <strong>{title}</strong>
              <span class="help">{name}</span>
            </span>
            <ArrowRight size={15} />
          </button>
        </li>
      ))}
    </ul>
  );
}

function Schemas(): VNode {
  const { schemaFile: path, otherRoots = [] } = target.value ?? {};
  return (
    <>
      <FileChooser kind="schema" onChosen={(file) => startFrom({ kind: "schema", path: file.path })} />
      {path !== undefined && otherRoots.length > 0 && (
        <div class="file-list">
          <p class="overline">Or another root element of the same schema</p>
          <ul>
            {otherRoots.map((root) => (
              <li key={root}>
                <button type="button" class="list-item" onClick={() => startFrom({ kind: "schema", path, root })}>
                  <FileCode size={15} />
                  <span>{root}</span>
                </button>
              </li>
            ))}
          </ul>
        </div>
      )}
    </>
  );
}
