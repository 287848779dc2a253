import { useState, type ReactNode } from 'react';
import type { Shape } from '../../../main/model/views/shape.ts';
import type { NestingProps } from './control-props.ts';
import { Select } from './inputs.tsx';
import { useNames } from './scalar-controls.tsx';
import { readUnfinished, unfinished } from './unfinished.ts';
import { capitalised, fits, isScalar, readFlag, type Scalar } from './values.ts';

/** One form of an option: a fixed value, or a control of its own. */
type Alternative = { label: string; value: Scalar } | { label: string; shape: Shape };

const LABELS: Partial<Record<Shape['kind'], string>> = {
  command: 'A command',
  group: 'With options',
  list: 'Chosen values',
  map: 'Matching values',
  number: 'A number',
};

function alternativesOf(shape: Shape, label?: string | null): Alternative[] {
  if (shape.kind === 'either')
    return shape.options.flatMap((option, index) => alternativesOf(option, shape.labels?.[index]));
  if (label) return [{ label, shape }];
  if (shape.kind === 'reference')
    return [{ label: `By a ${shape.to}${shape.isTemplate ? ' or property' : ''}`, shape }];
  if (shape.kind !== 'flag' && shape.kind !== 'choice')
    return [{ label: LABELS[shape.kind] ?? 'Text', shape }];
  const words: Record<string, string> = {
    true: 'Yes',
    false: shape.kind === 'flag' ? 'No' : 'Leave out',
    '*': 'Every one',
  };
  const values = shape.kind === 'flag' ? [true, false] : shape.values;
  return values.map((value) => ({ label: words[String(value)] ?? capitalised(String(value)), value }));
}

function isWrittenAs(value: unknown, alternative: Alternative): boolean {
  return 'shape' in alternative
    ? fits(alternative.shape, value)
    : alternative.value === (readFlag(value) ?? value);
}

export function EitherControl({ Control, ...props }: NestingProps<'either'>): ReactNode {
  const { shape, value, fallback, labelling, onChange } = props;
  const alternatives = alternativesOf(shape);
  const functions = useNames('function');
  const leftEmpty = readUnfinished(value);
  const [chosen, setChosen] = useState(() => {
    if (leftEmpty) return Number(leftEmpty.typed);
    // A function's name would also fit any text that comes before it.
    const isFunction = typeof value === 'string' && functions.includes(value);
    const named = alternatives.findIndex(
      (alternative) => isFunction && 'shape' in alternative && alternative.shape.kind === 'reference',
    );
    if (named >= 0) return named;
    return (value ?? fallback) === undefined
      ? -1
      : alternatives.findIndex((alternative) => isWrittenAs(value ?? fallback, alternative));
  });

  // If the first alternative is text, the typed value decides which alternative applies.
  if (shape.options[0]?.kind === 'text') {
    const takesNumbers = shape.options.some(({ kind }) => kind === 'number');
    const fitting = shape.options.find((option) => fits(option, value)) ?? shape.options[0];
    return (
      <Control
        {...props}
        shape={takesNumbers && (value === undefined || isScalar(value)) ? { kind: 'any' } : fitting}
      />
    );
  }

  /** What to write for an alternative that is chosen, but not filled in. Leaving the option out would mean its default. */
  function whileEmpty(index: number): unknown {
    const next = alternatives[index];
    if (
      !next ||
      (fallback !== undefined && alternatives.find((each) => isWrittenAs(fallback, each)) === next)
    )
      return undefined;
    return 'value' in next ? next.value : unfinished('Fill this in, or make another choice.', String(index));
  }

  function choose(index: number): void {
    setChosen(index);
    onChange(whileEmpty(index));
  }

  const alternative = alternatives[chosen];
  return (
    <div className="flex flex-col gap-1.5">
      <Select {...labelling} value={String(chosen)} onChange={(index) => choose(Number(index))}>
        {(chosen < 0 || fallback === undefined) && <option value={-1}>Not set</option>}
        {alternatives.map(({ label }, index) => (
          <option key={index} value={index}>
            {label}
          </option>
        ))}
      </Select>
      {alternative && 'shape' in alternative && (
        <Control
          key={chosen}
          {...props}
          shape={alternative.shape}
          value={leftEmpty ? undefined : value}
          onChange={(changed) => onChange(changed ?? whileEmpty(chosen))}
          fallback={
            alternatives.find((each) => isWrittenAs(fallback, each)) === alternative ? fallback : undefined
          }
          labelling={{ 'aria-label': `${labelling['aria-label']}: ${alternative.label.toLowerCase()}` }}
        />
      )}
    </div>
  );
}
