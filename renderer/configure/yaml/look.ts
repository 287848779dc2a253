import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const highlighting = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--blue)' },
  { tag: tags.string, color: 'var(--green)' },
  { tag: [tags.labelName, tags.typeName], color: 'var(--violet)' },
  { tag: [tags.comment, tags.punctuation, tags.meta], color: 'var(--muted)' },
]);

const theme = EditorView.theme({
  '&': { height: '100%', fontSize: '12px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': {
    fontFamily: 'var(--font-mono)',
    fontVariantLigatures: 'none',
    lineHeight: '20px',
    scrollbarWidth: 'thin',
  },
  '.cm-content': { padding: '8px 0', caretColor: 'var(--ink)' },
  '.cm-content[aria-readonly]:focus-visible': { outline: '2px solid var(--blue)', outlineOffset: '-2px' },
  '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { padding: '0 8px 0 16px' },
  '.cm-activeLine': { background: 'transparent' },
  '&.cm-focused .cm-activeLine': { background: 'color-mix(in srgb, var(--ink) 4%, transparent)' },
  '.cm-lintRange-error': {
    background: 'var(--red-soft)',
    textDecoration: 'underline wavy var(--red)',
    textUnderlineOffset: '3px',
  },
  '.cm-lintRange-warning': {
    background: 'var(--amber-soft)',
    textDecoration: 'underline wavy var(--amber)',
    textUnderlineOffset: '3px',
  },
  '.cm-tooltip': {
    background: 'var(--raised)',
    border: '1px solid var(--line-strong)',
    borderRadius: '6px',
    boxShadow: '0 4px 12px #0002',
    fontFamily: 'var(--font-sans)',
  },
  '.cm-diagnostic-error, .cm-diagnostic-warning': { border: 'none', padding: '6px 10px', maxWidth: '28rem' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': {
    fontFamily: 'var(--font-mono)',
    padding: '4px',
    maxHeight: '15em',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 8px', borderRadius: '4px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    background: 'var(--blue-soft)',
    color: 'var(--ink)',
  },
  '.cm-completionDetail': {
    color: 'var(--muted)',
    fontFamily: 'var(--font-sans)',
    fontStyle: 'normal',
    marginLeft: '1em',
  },
  '.cm-tooltip.cm-completionInfo': { maxWidth: '11rem !important' },
  '.cm-completionMatchedText': { textDecoration: 'none', color: 'var(--blue)' },
  '.cm-panels': { background: 'var(--canvas)', color: 'var(--ink)', borderColor: 'var(--line)' },
  '.cm-textfield, .cm-button': {
    background: 'var(--raised)',
    border: '1px solid var(--line-strong)',
    borderRadius: '6px',
    font: 'inherit',
  },
  '.cm-searchMatch': { background: 'var(--amber-soft)', outline: '1px solid var(--amber)' },
  '&.cm-merge-b .cm-changedLine': { background: 'var(--green-soft)' },
  '.cm-deletedChunk': { background: 'var(--red-soft)' },
  '&.cm-merge-b .cm-changedLineGutter': { background: 'var(--green)' },
  '.cm-deletedLineGutter': { background: 'var(--red)' },
  '.cm-collapsedLines::before, .cm-collapsedLines::after': { content: 'none' },
  '.cm-collapsedLines': {
    background: 'var(--canvas)',
    color: 'var(--muted)',
    fontFamily: 'var(--font-sans)',
  },
});

/**
 * Mounts an editor in a shadow root, where CodeMirror adopts its styles. The content security policy forbids <style>.
 */
export function mountView(host: HTMLElement, label: string, doc: string, extensions: Extension): EditorView {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const naming = EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' });
  const shared = [yaml(), syntaxHighlighting(highlighting), lineNumbers(), theme, naming];
  return new EditorView({ root, parent: root, doc, extensions: [extensions, shared] });
}
