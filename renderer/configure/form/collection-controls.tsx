import { Plus, X } from 'lucide-react';
import { use, useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../ui/button.tsx';
import { useOutline } from '../queries.ts';
import type { ControlProps, NestingProps } from './control-props.ts';
import { EditedBuilderContext } from './edited-builder.ts';
import { errorInName, type MapRow, mappingOf, readNullable, rowsOf, showNullable } from './map-rows.ts';
import { useNames } from './scalar-controls.tsx';
import { asList, asMapping, relisted, type Scalar, unlessEmpty } from './values.ts';

interface Row extends MapRow {
  readonly id: number;
}

interface RowsProps {
  label: string;
  initial: MapRow[];
  onChange: (rows: Row[]) => void;
  children: (row: Row, index: number, change: (part: Partial<Row>) => void, all: Row[]) => ReactNode;
}

/** Keeps the rows in its own state, since an empty row cannot be written to the file. */
function Rows({ label, initial, onChange, children }: RowsProps): ReactNode {
  const [rows, setRows] = useState(() => initial.map((row, id): Row => ({ ...row, id })));
  const box = useRef<HTMLDivElement>(null);

  function update(changed: Row[]): void {
    setRows(changed);
    onChange(changed);
  }

  function add(): void {
    flushSync(() => setRows([...rows, { id: Math.max(0, ...rows.map(({ id }) => id)) + 1 }]));
    box.current?.children[rows.length]?.querySelector<HTMLElement>('input, select, textarea')?.focus();
  }

  function remove(index: number): void {
    update(rows.toSpliced(index, 1));
    box.current?.lastElementChild?.querySelector('button')?.focus();
  }

  return (
    <div ref={box} role="group" aria-label={label} className="flex flex-col gap-1.5">
      {rows.map((row, index) => (
        <div key={row.id} className="flex items-start gap-1 [&>button]:mt-0.75">
          <div className="min-w-0 flex-1">
            {children(row, index, (part) => update(rows.with(index, { ...row, ...part })), rows)}
          </div>
          <Button
            variant="quiet"
            icon={X}
            label={`Remove ${label} ${index + 1}`}
            onClick={() => remove(index)}
          />
        </div>
      ))}
      <div className="flex first:mt-0.75">
        <Button variant="quiet" icon={Plus} label={`Add to ${label}`} onClick={add}>
          Add
        </Button>
      </div>
    </div>
  );
}

export function ListControl({ shape, value, labelling, onChange, Control }: NestingProps<'list'>): ReactNode {
  const label = labelling['aria-label'];
  return (
    <Rows
      label={label}
      initial={asList(value).map((item) => ({ value: item }))}
      onChange={(rows) =>
        onChange(
          relisted(
            value,
            rows.map((row) => row.value),
          ),
        )
      }
    >
      {(row, index, change) => (
        <div className={shape.item.kind === 'map' ? 'rounded-md border p-2 pb-1' : undefined}>
          <Control
            shape={shape.item}
            value={row.value}
            labelling={{ ...(index === 0 && labelling), 'aria-label': `${label} ${index + 1}` }}
            onChange={(item) => change({ value: item })}
          />
        </div>
      )}
    </Rows>
  );
}

export function MapControl({
  shape,
  value,
  labelling,
  takenNames = [],
  onChange,
  Control,
}: NestingProps<'map'>): ReactNode {
  const label = labelling['aria-label'];
  const isWide = shape.value.kind === 'group';
  const blank = isWide ? {} : shape.value.kind === 'list' ? [] : '';
  return (
    <Rows
      label={label}
      initial={rowsOf(asMapping(value))}
      onChange={(rows) => onChange(unlessEmpty(mappingOf(rows, blank, takenNames)))}
    >
      {(row, index, change, all) => (
        <div
          className={
            isWide ? 'flex flex-col gap-1.5' : 'grid grid-cols-[2fr_3fr] items-start gap-x-1.5 *:min-w-0'
          }
        >
          <Control
            shape={shape.key}
            value={row.key}
            fallback="Name"
            labelling={{
              'aria-label': `${label} name ${index + 1}`,
              'aria-describedby': labelling['aria-describedby'],
              'aria-invalid': errorInName(all, index, takenNames) !== undefined,
            }}
            onChange={(key) => change({ key: (key as Scalar | undefined)?.toString() })}
          />
          <Control
            shape={shape.value}
            value={shape.isNullable ? showNullable(row.value) : row.value}
            labelling={{ 'aria-label': `${label} value ${index + 1}` }}
            onChange={(item) => change({ value: shape.isNullable ? readNullable(item) : item })}
          />
          {shape.isNullable && row.value === null && (
            <p className="col-start-2 mt-1 text-sm text-muted">
              Removed. For the word, type "null" in quotes.
            </p>
          )}
        </div>
      )}
    </Rows>
  );
}

/** In a builder's own form, this leaves out that builder and those of its matrix. */
function useNamesOfOthers(kind: string): string[] {
  const [names, edited, outline] = [useNames(kind), use(EditedBuilderContext), useOutline().data];
  if (kind !== 'builder' || edited === undefined || !names.includes(edited)) return names;
  // The builders of a matrix follow its name, up to the next entry's.
  const entries = new Set(
    outline?.entries.flatMap(({ section, name }) => (section === 'builders' ? name : [])),
  );
  const start = names.indexOf(edited);
  const end = names.findIndex((name, index) => index > start && entries.has(name));
  return names.toSpliced(start, (end < 0 ? names.length : end) - start);
}

/** Any number of the farm's entries of one kind. */
export function NamesControl({
  to,
  value,
  labelling,
  onChange,
}: ControlProps<'list'> & { to: string }): ReactNode {
  const chosen = asList(value);
  const isChosen = (name: string): boolean => chosen.some((each) => String(each) === name);
  // The names chosen at the start come first, where a long list cannot hide them.
  const [first] = useState(chosen.map(String));
  const names = [...new Set([...first, ...useNamesOfOthers(to), ...chosen.map(String)])];
  const toggle = (name: string): unknown[] =>
    isChosen(name) ? chosen.filter((each) => String(each) !== name) : [...chosen, name];

  return (
    <div
      role="group"
      aria-label={labelling['aria-label']}
      className="flex max-h-44 flex-wrap gap-1.5 overflow-y-auto py-0.75"
    >
      {names.length === 0 && <p className="leading-7 text-muted">There is no {to} to choose yet.</p>}
      {names.map((name) => (
        <label
          key={name}
          data-tone="active"
          className="flex h-7 max-w-full cursor-pointer items-center gap-1.5 rounded-md border border-line-strong px-2 hover:bg-hover has-checked:border-tone-line has-checked:bg-tone-soft"
        >
          <input
            type="checkbox"
            className="size-3.5 shrink-0 accent-accent"
            aria-invalid={labelling['aria-invalid']}
            aria-describedby={labelling['aria-describedby']}
            checked={isChosen(name)}
            onChange={() => onChange(unlessEmpty(toggle(name)))}
          />
          <span className="truncate">{name}</span>
        </label>
      ))}
    </div>
  );
}
