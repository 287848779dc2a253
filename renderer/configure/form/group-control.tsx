import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Field } from '../../../main/model/views/shape.ts';
import type { NestingProps } from './control-props.ts';
import { asMapping, isScalar, unlessEmpty, withOption, type Mapping } from './values.ts';

const NARROW = ['text', 'number', 'duration', 'size', 'choice', 'reference', 'either'];
/** The keys whose text is too long for a column. */
const LONG_TEXT = /^(description|image)$|Url$/;

interface GroupProps extends NestingProps<'group'> {
  /** Names the keys that are no field's. */
  restLabel?: string;
  /** The fields that follow those keys, in the form and in the file. */
  afterRest?: string[];
}

/** Options that belong together inside one field, such as a lock and how it is held. */
export function GroupControl({
  shape,
  value,
  labelling,
  onChange,
  Control,
  restLabel = 'Others',
  afterRest = [],
}: GroupProps): ReactNode {
  const { fields, shorthand, rest } = shape;
  const label = labelling['aria-label'];
  const options = shorthand && isScalar(value) ? { [shorthand]: value } : asMapping(value);
  const keys = fields.map(({ key }) => key);
  const part = (isKnown: boolean): Mapping =>
    Object.fromEntries(Object.entries(options).filter(([key]) => keys.includes(key) === isKnown));

  function change(changed: Mapping): void {
    const isShort = shorthand !== undefined && Object.keys(changed).join() === shorthand;
    onChange(isShort ? changed[shorthand] : unlessEmpty(changed));
  }

  const row = ({ key, label: name, help, shape: inner, default: fallback }: Field): ReactNode => {
    const order = afterRest.includes(key) ? [...Object.keys(options), key] : keys;
    return (
      <Part key={key} label={name} help={help} isWide={!NARROW.includes(inner.kind) || LONG_TEXT.test(key)}>
        <Control
          shape={inner}
          value={options[key] ?? undefined}
          fallback={fallback}
          labelling={{ 'aria-label': `${label}: ${name}` }}
          onChange={(item) => change(withOption(options, key, item, order))}
        />
      </Part>
    );
  };

  return (
    <div
      role="group"
      aria-label={label}
      className="grid grid-cols-[repeat(auto-fit,minmax(7rem,1fr))] gap-2 rounded-md border p-2.5"
    >
      {fields.filter(({ key }) => !afterRest.includes(key)).map(row)}
      {rest && (
        <Part label={restLabel} isWide>
          <Control
            shape={{ kind: 'map', key: { kind: 'text', isTemplate: false }, value: rest }}
            value={part(false)}
            takenNames={keys}
            labelling={{ 'aria-label': `${label}: ${restLabel}` }}
            onChange={(others) => {
              // The order of a matrix gives its builders their names, so what stays keeps its place.
              const wanted = { ...part(true), ...asMapping(others) };
              const kept = Object.entries(options).filter(([key]) => Object.hasOwn(wanted, key));
              change({ ...Object.fromEntries(kept), ...wanted });
            }}
          />
        </Part>
      )}
      {fields.filter(({ key }) => afterRest.includes(key)).map(row)}
    </div>
  );
}

function Part({
  label,
  help,
  isWide,
  children,
}: {
  label: string;
  help?: string;
  isWide: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <div className={clsx('flex min-w-0 flex-col gap-1', isWide && 'col-span-full')}>
      <span title={help} className="text-sm text-muted">
        {label}
      </span>
      {children}
    </div>
  );
}
