import { ChevronRight } from 'lucide-react';
import { use, useState, type ReactNode } from 'react';
import type { Field, TypedShape } from '../../../main/model/views/shape.ts';
import { Control } from './control.tsx';
import { childPath, FieldErrorsContext, isWithin } from './field-errors.ts';
import { Select } from './inputs.tsx';
import { Errors, Heading, Row } from './row.tsx';
import { asMapping, fits, typeOf, withOption, withType, type Mapping } from './values.ts';

export interface MappingProps {
  /** The value's path in the file, as errors name it. */
  path: string;
  value: Mapping;
  onChange: (value: Mapping) => void;
}

interface FieldsProps extends MappingProps {
  fields: Field[];
  /** Custom content for these keys, shown between the common options and the rest. */
  own?: { keys: string[]; content: ReactNode };
}

/** Common options, and those in use, come first. The rest are folded away. */
export function Fields({ fields, own, path, value, onChange }: FieldsProps): ReactNode {
  const { all, hasTriedSave } = use(FieldErrorsContext);
  // Fixed at the start, so that a field does not jump as it is filled in.
  const [inUse] = useState(() => Object.keys(value));
  const [isUnfolded, setIsUnfolded] = useState(false);
  const order = fields.map(({ key }) => key);
  const errorsOf = (key: string): string[] =>
    hasTriedSave || value[key] !== undefined
      ? all.filter((error) => isWithin(error, childPath(path, key))).map(({ message }) => message)
      : [];
  const unplaced = all.filter(
    (error) => isWithin(error, path) && !order.some((key) => isWithin(error, childPath(path, key))),
  );

  const row = ({ key, label, help, shape, default: fallback }: Field): ReactNode => {
    const option = value[key] ?? undefined;
    return (
      <Row
        key={key}
        label={label}
        help={help}
        errors={errorsOf(key)}
        isTick={shape.kind === 'flag' && fits(shape, option)}
      >
        {(labelling) => (
          <Control
            {...{ shape, fallback, labelling }}
            value={option}
            onChange={(changed) => onChange(withOption(value, key, changed, order))}
          />
        )}
      </Row>
    );
  };

  const plain = fields.filter(({ key }) => !own?.keys.includes(key));
  const folded = plain.filter(({ key, isCommon }) => !isCommon && !inUse.includes(key));
  const shown = plain.filter((field) => !folded.includes(field));
  // A matrix may replace `workers`, so it is shown beside that field.
  const isFirst = ({ key, isCommon }: Field): boolean => !own || isCommon || key === 'matrix';
  const isOpen = isUnfolded || folded.some(({ key }) => errorsOf(key).length > 0);
  return (
    <>
      {hasTriedSave && <Errors messages={unplaced.map(({ message }) => message)} />}
      {shown.filter(isFirst).map(row)}
      {own && (
        <>
          {own.content}
          <Heading>Options</Heading>
          {shown.filter((field) => !isFirst(field)).map(row)}
        </>
      )}
      {folded.length > 0 && (
        <button
          type="button"
          aria-expanded={isOpen}
          onClick={() => setIsUnfolded(!isOpen)}
          className="group flex h-6 w-fit cursor-pointer items-center gap-1 rounded text-sm font-medium text-muted hover:text-ink"
        >
          <ChevronRight size={13} className="group-aria-expanded:rotate-90" />
          More options
        </button>
      )}
      {isOpen && (
        <div className="contents" onFocus={() => setIsUnfolded(true)}>
          {folded.map(row)}
        </div>
      )}
    </>
  );
}

/** A choice of type, and the options of the one chosen. */
export function TypedFields({ shape, ...props }: MappingProps & { shape: TypedShape }): ReactNode {
  const type = typeOf(shape, props.value);
  return (
    <>
      <Row label="Type" help={type?.help}>
        {(labelling) => (
          <Select
            {...labelling}
            value={type?.name ?? ''}
            onChange={(name) => props.onChange(withType(shape, props.value, name))}
          >
            {!type && <option value="">Choose…</option>}
            {shape.types.map(({ name, label }) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
          </Select>
        )}
      </Row>
      <Fields key={type?.name} fields={type?.fields ?? []} {...props} value={asMapping(props.value)} />
    </>
  );
}
