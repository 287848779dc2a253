import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Compartment, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap } from '@codemirror/view';
import { useEffect, useEffectEvent, useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import type { ConfigText } from '../../../main/model/views/farm/config.ts';
import type { ConfigError } from '../../../main/model/views/farm/farm.ts';
import { suggestionsAt, type Vocabulary } from './completion.ts';
import { mountView } from './look.ts';
import { changeBetween } from './text-change.ts';

export interface EditorHandle {
  goTo(error: ConfigError): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  text: string;
  /** The version of the file that the text was loaded from. */
  version: ConfigText['version'];
  errors: readonly ConfigError[];
  warnings: readonly ConfigError[];
  vocabulary: Vocabulary;
  /** Where the cursor goes, unless the user has been in the editor already. */
  start: ConfigError | undefined;
  onChange: (text: string) => void;
  onSave: () => void;
}

const undoHistory = new Compartment();

/** The word that an error points at. The text may have changed since. */
function rangeOf(doc: Text, { line, column }: ConfigError): { from: number; to: number } {
  const { from: start, to: end } = doc.line(Math.min(line, doc.lines));
  const from = Math.min(start + Math.max(column - 1, 0), end);
  return { from, to: from + (/^.?[^\s:,\]}]*/.exec(doc.sliceString(from, end))?.[0].length ?? 0) };
}

/** Clears the undo history, or Undo would take back an edit that was made elsewhere. */
function forgetHistory(editor: EditorView): void {
  for (const extension of [[], history()]) editor.dispatch({ effects: undoHistory.reconfigure(extension) });
}

function select(editor: EditorView, error: ConfigError): void {
  const { from, to } = rangeOf(editor.state.doc, error);
  editor.dispatch({
    selection: { anchor: from, head: to },
    effects: EditorView.scrollIntoView(from, { y: 'center' }),
  });
  editor.focus();
}

export default function YamlEditor({
  ref,
  text,
  version,
  errors,
  warnings,
  vocabulary,
  start,
  onChange,
  onSave,
}: EditorProps): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  /** Texts that were reported to the parent but not rendered yet. They must not be taken for outside changes. */
  const typed = useRef(new Set<string>());
  const shownVersion = useRef(version);
  const hasBeenFocused = useRef(false);

  const change = useEffectEvent(onChange);
  const save = useEffectEvent(onSave);
  const firstText = useEffectEvent(() => text);
  const complete = useEffectEvent((context: CompletionContext): CompletionResult | null => {
    const word = context.matchBefore(/[\p{L}\p{N}_.+@][\p{L}\p{N}_.+@-]*/u);
    if (!word && !context.explicit) return null;
    const from = word?.from ?? context.pos;
    return {
      from,
      options: suggestionsAt(context.state.doc.toString(), from, context.pos, vocabulary),
      validFor: /^[\w.+@-]*$/,
    };
  });

  useEffect(() => {
    if (!host.current) return undefined;
    const own = [
      { key: 'Mod-s', run: () => (save(), true) },
      { key: 'Tab', run: acceptCompletion },
    ];
    const mounted = mountView(host.current, 'farm.yaml', firstText(), [
      undoHistory.of(history()),
      highlightActiveLine(),
      autocompletion({ override: [(context) => complete(context)], icons: false, interactionDelay: 0 }),
      keymap.of([...own, indentWithTab, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (!transactions.some((each) => each.docChanged && !each.isUserEvent('replace'))) return;
        typed.current.add(state.doc.toString());
        change(state.doc.toString());
      }),
    ]);
    view.current = mounted;
    return () => mounted.destroy();
  }, []);

  useEffect(() => {
    const isOtherVersion = shownVersion.current !== version;
    shownVersion.current = version;
    const editor = view.current;
    if (!editor || editor.state.doc.toString() === text) typed.current.clear();
    else if (!typed.current.has(text)) {
      editor.dispatch({
        changes: changeBetween(editor.state.doc.toString(), text),
        userEvent: 'replace',
      });
      if (isOtherVersion) forgetHistory(editor);
    }
  }, [text, version]);

  useEffect(() => {
    const state = view.current?.state;
    if (!state) return;
    const marks = (found: readonly ConfigError[], severity: Diagnostic['severity']): Diagnostic[] =>
      found.map((each) => ({ ...rangeOf(state.doc, each), severity, message: each.message }));
    view.current?.dispatch(setDiagnostics(state, [...marks(errors, 'error'), ...marks(warnings, 'warning')]));
  }, [errors, warnings]);

  useEffect(() => {
    if (start && view.current && !hasBeenFocused.current) select(view.current, start);
  }, [start]);

  useImperativeHandle(ref, () => ({
    goTo(error) {
      if (view.current) select(view.current, error);
    },
  }));

  return <div ref={host} className="min-h-0 flex-1" onFocus={() => (hasBeenFocused.current = true)} />;
}
