import { clsx } from 'clsx';
import {
  ArrowDown,
  ArrowUp,
  ChevronRight,
  Copy,
  GripVertical,
  Plus,
  Trash,
  TriangleAlert,
} from 'lucide-react';
import { use, useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { TypedShape } from '../../../main/model/views/shape.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { FieldErrorsContext, isWithin } from './field-errors.ts';
import { TypedFields, type MappingProps } from './fields.tsx';
import { Errors } from './row.tsx';
import { inLongForm, likeBefore, withStrictDefaults } from './step-values.ts';
import { summarise } from './summary.ts';
import { asMapping, isScalar, typeOf } from './values.ts';

interface StepListProps {
  shape: TypedShape;
  path: string;
  steps: unknown[];
  isStrict: boolean;
  onChange: (steps: unknown[]) => void;
}

function nameOf(shape: TypedShape, step: unknown): string {
  const { name } = asMapping(step);
  return isScalar(name) ? String(name) : (typeOf(shape, step)?.name ?? 'step');
}

export function StepList({ shape, path, steps, isStrict, onChange }: StepListProps): ReactNode {
  const { all, hasTriedSave } = use(FieldErrorsContext);
  // The ids follow the steps as they move, so that each step keeps its state and the focus.
  const [ids, setIds] = useState(() => steps.map((_step, index) => index));
  const [added, setAdded] = useState<number>();
  const [announcement, setAnnouncement] = useState('');
  const box = useRef<HTMLDivElement>(null);
  const dragged = useRef<number>(undefined);

  function splice(index: number, removed: number, ...inserted: unknown[]): void {
    const id = Math.max(0, added ?? 0, ...ids) + 1;
    flushSync(() => {
      setAdded(id);
      setIds(ids.toSpliced(index, removed, ...inserted.map(() => id)));
      onChange(steps.toSpliced(index, removed, ...inserted));
    });
    const next = box.current?.querySelector('ol')?.children[index] ?? box.current?.lastElementChild;
    next?.querySelector<HTMLElement>(inserted.length > 0 ? 'select' : 'button')?.focus();
  }

  function move(from: number, to: number): void {
    if (to < 0 || to >= steps.length) return;
    const moved = <Item,>(items: Item[]): Item[] =>
      items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
    setIds(moved(ids));
    onChange(moved(steps));
    setAnnouncement(`${nameOf(shape, steps[from])} is now step ${to + 1} of ${steps.length}.`);
  }

  return (
    <div ref={box} className="flex flex-col gap-2">
      <ol aria-label="Steps" className="divide-y rounded-lg border empty:hidden">
        {steps.map((step, index) => (
          <li
            key={ids[index]}
            onDragStart={() => (dragged.current = index)}
            onDragEnd={() => (dragged.current = undefined)}
            onDragOver={(event) => dragged.current !== undefined && event.preventDefault()}
            onDrop={() => dragged.current !== undefined && move(dragged.current, index)}
          >
            <Step
              index={index}
              shape={isStrict ? withStrictDefaults(shape, asMapping(step)) : shape}
              path={`${path}[${index}]`}
              value={inLongForm(shape, step)}
              startsOpen={ids[index] === added}
              onChange={(changed) => onChange(steps.with(index, likeBefore(shape, step, changed)))}
              onMove={(by) => move(index, index + by)}
              onCopy={() => splice(index + 1, 0, step)}
              onRemove={() => splice(index, 1)}
            />
          </li>
        ))}
      </ol>
      {hasTriedSave && (
        <Errors messages={all.filter((error) => error.path === path).map(({ message }) => message)} />
      )}
      <p aria-live="polite" className="sr-only">
        {announcement}
      </p>
      <div className="flex">
        <Button icon={Plus} onClick={() => splice(steps.length, 0, {})}>
          Add step
        </Button>
      </div>
    </div>
  );
}

interface StepProps extends MappingProps {
  shape: TypedShape;
  index: number;
  startsOpen: boolean;
  onMove: (by: number) => void;
  onCopy: () => void;
  onRemove: () => void;
}

function Step({ index, startsOpen, onMove, onCopy, onRemove, ...fields }: StepProps): ReactNode {
  const { shape, path, value } = fields;
  const { all, warnings, hasTriedSave } = use(FieldErrorsContext);
  const name = nameOf(shape, value);
  const summary = summarise(shape, value);
  const isUnfinished = typeOf(shape, value)?.fields.some(
    ({ key, isRequired }) => isRequired && value[key] === undefined,
  );
  const [isUnfolded, setIsUnfolded] = useState(startsOpen || isUnfinished === true);
  const hasError = (hasTriedSave || !isUnfinished) && all.some((error) => isWithin(error, path));
  const isOpen = isUnfolded || (hasError && hasTriedSave);

  return (
    <>
      <div draggable className="group flex h-10 items-center pr-1.5 pl-1">
        <GripVertical size={14} className="cursor-grab text-line-strong group-hover:text-muted" />
        <button
          type="button"
          aria-expanded={isOpen}
          aria-label={`Step ${index + 1}: ${name}`}
          aria-keyshortcuts="Alt+ArrowUp Alt+ArrowDown"
          className="flex h-8 min-w-0 flex-1 cursor-pointer items-center gap-2 rounded-md px-1 text-left"
          onClick={() => setIsUnfolded(!isOpen)}
          onKeyDown={({ altKey, key }) =>
            altKey && /^Arrow(Up|Down)$/.test(key) && onMove(key === 'ArrowUp' ? -1 : 1)
          }
        >
          <ChevronRight size={13} className={clsx('text-muted', isOpen && 'rotate-90')} />
          <span className="max-w-48 shrink-0 truncate font-medium">{name}</span>
          {hasError && <Badge tone="bad">Has an error</Badge>}
          <span title={summary} className="truncate font-mono text-sm text-muted">
            {summary}
          </span>
        </button>
        <Button variant="quiet" icon={ArrowUp} label={`Move ${name} up`} repeats onClick={() => onMove(-1)} />
        <Button
          variant="quiet"
          icon={ArrowDown}
          label={`Move ${name} down`}
          repeats
          onClick={() => onMove(1)}
        />
        <Button variant="quiet" icon={Copy} label={`Duplicate ${name}`} onClick={onCopy} />
        <Button variant="quiet" icon={Trash} label={`Remove ${name}`} onClick={onRemove} />
      </div>
      {warnings
        .filter((warning) => isWithin(warning, path))
        .map(({ message }) => (
          <p key={message} data-tone="caution" className="flex gap-2 pr-4 pb-2.5 pl-5.5 text-sm text-tone">
            <TriangleAlert role="img" aria-label="Warning" size={13} className="mt-0.5 shrink-0" />
            <span className="min-w-0 break-words">{message}</span>
          </p>
        ))}
      {isOpen && (
        <div
          role="group"
          aria-label={`Options of step ${index + 1}`}
          className="@container flex flex-col gap-3 border-t border-dashed p-4"
          onFocus={() => setIsUnfolded(true)}
        >
          <TypedFields {...fields} />
        </div>
      )}
    </>
  );
}
