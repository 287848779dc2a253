import { clsx } from 'clsx';
import { Fragment, useId, useState, type ReactNode } from 'react';
import { plural } from '../../format/text.ts';
import { Code } from '../../ui/text.tsx';
import { useOutline } from '../queries.ts';
import type { ControlProps } from './control-props.ts';
import { Input, Segments, Select, TextArea } from './inputs.tsx';
import { joinList, splitList } from './list-text.ts';
import { readUnfinished, unfinished } from './unfinished.ts';
import {
  asList,
  capitalised,
  isScalar,
  readFlag,
  readScalar,
  relisted,
  showDefault,
  type Scalar,
} from './values.ts';
import { hasOpenQuote, joinWords, splitWords } from './words.ts';

const EXAMPLES: Record<string, string> = { duration: '90s, 5m, 2h', size: '500kB, 2GiB' };

function textOf(value: unknown): string {
  return isScalar(value) ? String(value) : '';
}

export function useNames(kind: string): string[] {
  return useOutline().data?.names[kind] ?? [];
}

export function ScalarControl({ shape, value, fallback, labelling, onChange }: ControlProps): ReactNode {
  const text = textOf(value);
  // Text of several lines gets a text area, since an input would drop its line breaks.
  const [Box] = useState(() => (text.includes('\n') ? TextArea : Input));
  return (
    <Box
      {...labelling}
      value={text}
      placeholder={showDefault(shape, fallback) ?? EXAMPLES[shape.kind]}
      className={clsx(['number', 'duration', 'size'].includes(shape.kind) && 'max-w-36')}
      onChange={(typed) =>
        onChange(typed === '' ? undefined : shape.kind === 'text' ? typed : readScalar(typed))
      }
    />
  );
}

export function FlagControl({ value, fallback, labelling, onChange }: ControlProps<'flag'>): ReactNode {
  return (
    <input
      {...labelling}
      type="checkbox"
      className="size-3.5 shrink-0 cursor-pointer accent-accent"
      checked={readFlag(value ?? fallback) === true}
      onChange={({ target: { checked } }) => onChange(checked === fallback ? undefined : checked)}
    />
  );
}

export function ChoiceControl({
  shape,
  value,
  fallback,
  labelling,
  onChange,
}: ControlProps<'choice'>): ReactNode {
  return (
    <Select
      {...labelling}
      value={textOf(value ?? fallback)}
      onChange={(chosen) =>
        onChange(shape.values.find((each) => String(each) === chosen && each !== fallback))
      }
    >
      {fallback === undefined && <option value="">Not set</option>}
      {shape.values.map(String).map((choice) => (
        <option key={choice} value={choice}>
          {capitalised(choice)}
        </option>
      ))}
    </Select>
  );
}

export function ReferenceControl({
  shape,
  value,
  labelling,
  onChange,
}: ControlProps<'reference'>): ReactNode {
  const listId = useId();
  const names = useNames(shape.to);
  const name = textOf(value);
  const control = { ...labelling, value: name, onChange: (chosen: string) => onChange(chosen || undefined) };
  const options = (all: string[]): ReactNode => all.map((each) => <option key={each}>{each}</option>);
  if (shape.isTemplate) {
    return (
      <>
        <Input {...control} list={listId} placeholder={`A ${shape.to}, or %(property)s`} />
        <datalist id={listId}>{options(names)}</datalist>
      </>
    );
  }
  return (
    <Select {...control}>
      <option value="">{names.length > 0 ? 'Not set' : `There is no ${shape.to} yet`}</option>
      {options(name && !names.includes(name) ? [name, ...names] : names)}
    </Select>
  );
}

/** A list of numbers between commas, or of texts on lines. Whatever is left unchanged keeps its YAML type. */
export function PlainListControl({
  shape,
  value,
  fallback,
  labelling,
  onChange,
}: ControlProps<'list'>): ReactNode {
  const isNumeric = shape.item.kind === 'number';
  const items = asList(value);
  const [text, setText] = useState(() => (isNumeric ? items.join(', ') : joinList(items.map(String))));
  const Box = isNumeric ? Input : TextArea;

  function change(typed: string): void {
    const words = isNumeric ? typed.split(/[\s,]+/).filter(Boolean) : splitList(typed);
    const read = (word: string): unknown =>
      items.find((item) => String(item) === word) ?? (isNumeric ? readScalar(word) : word);
    setText(typed);
    onChange(relisted(value, words.map(read)));
  }

  const hint = isNumeric ? 'One, or several with commas' : 'One on each line';
  return (
    <div>
      <Box
        {...labelling}
        value={text}
        placeholder={asList(fallback).join(', ') || hint}
        className="max-w-64"
        onChange={change}
      />
      {!isNumeric && /,|^\s*["']/m.test(text) && <ParsedValues values={splitList(text)} />}
    </div>
  );
}

/** Shows how commas and quotes were understood, since either may also be part of a value. */
function ParsedValues({ values }: { values: string[] }): ReactNode {
  return (
    <p className="mt-1 text-sm leading-6 break-words text-muted">
      Read as {plural(values.length, 'value')}:{' '}
      {values.map((value, index) => (
        <Fragment key={index}>
          <Code>{value}</Code>{' '}
        </Fragment>
      ))}
      <span className="block leading-normal">A comma and a space separate values, except inside quotes.</span>
    </p>
  );
}

const WAYS = { shell: 'In a shell', words: 'Directly' };

function wordsOf(line: string): string[] {
  const message = 'A quote is not closed. To pass a quote on, put it inside the other kind.';
  return hasOpenQuote(line) ? [unfinished(message, line)] : splitWords(line);
}

export function CommandControl({ value, fallback, labelling, onChange }: ControlProps<'command'>): ReactNode {
  const lineOf = (command: unknown): string =>
    Array.isArray(command)
      ? (readUnfinished(command[0])?.typed ?? joinWords(command as Scalar[]))
      : textOf(command);
  // Splitting and joining again would swallow a space as it is typed.
  const [line, setLine] = useState(() => lineOf(value));
  const [way, setWay] = useState<keyof typeof WAYS>(Array.isArray(value) ? 'words' : 'shell');

  function change(newLine: string, newWay: typeof way): void {
    setLine(newLine);
    setWay(newWay);
    onChange(newLine.trim() === '' ? undefined : newWay === 'words' ? wordsOf(newLine) : newLine);
  }

  return (
    <div className="flex flex-col gap-1.5">
      <TextArea
        {...labelling}
        value={line}
        placeholder={lineOf(fallback)}
        onChange={(typed) => change(typed, way)}
      />
      <div className="flex items-center gap-2 text-sm text-muted">
        <Segments
          label="How it is run"
          options={WAYS}
          value={way}
          onChange={(chosen) => change(line, chosen)}
        />
        {way === 'words' ? 'Quotes group words.' : 'Pipes and && work.'}
      </div>
    </div>
  );
}
