import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Shape } from '../../../main/model/views/shape.ts';
import { Button } from '../../ui/button.tsx';
import { Code } from '../../ui/text.tsx';
import { ListControl, MapControl, NamesControl } from './collection-controls.tsx';
import type { ControlProps } from './control-props.ts';
import { EitherControl } from './either-control.tsx';
import { GroupControl } from './group-control.tsx';
import { isMatrix, MatrixControl } from './matrix-control.tsx';
import {
  ChoiceControl,
  CommandControl,
  FlagControl,
  PlainListControl,
  ReferenceControl,
  ScalarControl,
} from './scalar-controls.tsx';
import { readUnfinished } from './unfinished.ts';
import { asList, fits, isScalar } from './values.ts';

/** The input for whatever an option holds. */
export function Control({ shape, ...props }: ControlProps): ReactNode {
  // Decided once, or the control would be replaced while it is being typed in.
  const [isPlain] = useState(() => shape.kind === 'list' && isPlainList(shape.item, props.value));
  if (!fits(shape, props.value) && !readUnfinished(props.value))
    return <AsWritten shape={shape} {...props} />;
  switch (shape.kind) {
    case 'flag':
      return <FlagControl shape={shape} {...props} />;
    case 'choice':
      return <ChoiceControl shape={shape} {...props} />;
    case 'reference':
      return <ReferenceControl shape={shape} {...props} />;
    case 'command':
      return <CommandControl shape={shape} {...props} />;
    case 'list':
      if (shape.item.kind === 'reference' && !shape.item.isTemplate)
        return <NamesControl shape={shape} to={shape.item.to} {...props} />;
      if (isPlain) return <PlainListControl shape={shape} {...props} />;
      return <ListControl shape={shape} Control={Control} {...props} />;
    case 'map':
      return <MapControl shape={shape} Control={Control} {...props} />;
    case 'group':
      if (isMatrix(shape)) return <MatrixControl shape={shape} Control={Control} {...props} />;
      return <GroupControl shape={shape} Control={Control} {...props} />;
    case 'either':
      return <EitherControl shape={shape} Control={Control} {...props} />;
    default:
      return <ScalarControl shape={shape} {...props} />;
  }
}

function isPlainList(item: Shape, value: unknown): boolean {
  const isOneLine = (each: unknown): boolean => isScalar(each) && /^[^\n]+$/.test(String(each));
  return (item.kind === 'text' || item.kind === 'number') && asList(value).every(isOneLine);
}

/** Shows a value that no control can edit, and keeps it as it is. */
function AsWritten({ value, labelling, onChange }: ControlProps): ReactNode {
  return (
    <div className="flex min-h-8.5 items-center gap-1">
      <p className="min-w-0 text-sm text-muted">
        <Code>{JSON.stringify(value)}</Code> is kept as written.
      </p>
      <Button
        variant="quiet"
        icon={X}
        label={`Clear ${labelling['aria-label']}`}
        onClick={() => onChange(undefined)}
      />
    </div>
  );
}
