import type { ReactNode } from 'react';
import type { Shape } from '../../../main/model/views/shape.ts';
import type { NestingProps } from './control-props.ts';
import { GroupControl } from './group-control.tsx';
import { asList, asMapping, isScalar } from './values.ts';

const TEXT: Shape = { kind: 'text', isTemplate: false };
const COMBINATIONS: Shape = { kind: 'list', item: { kind: 'map', key: TEXT, value: TEXT }, isStrict: false };
const LISTS = ['exclude', 'include'];

export function isMatrix({ fields, rest }: Shape & { kind: 'group' }): boolean {
  return rest !== undefined && LISTS.every((list) => fields.some(({ key }) => key === list));
}

/** A builder's matrix: its workers, its other axes, and then the combinations that it leaves out or adds. */
export function MatrixControl({ shape, ...props }: NestingProps<'group'>): ReactNode {
  const fields = shape.fields.flatMap((field) => {
    if (!LISTS.includes(field.key)) return field;
    // A list of plain values is an axis like any other.
    return asList(asMapping(props.value)[field.key]).some(isScalar) ? [] : { ...field, shape: COMBINATIONS };
  });
  return <GroupControl {...props} shape={{ ...shape, fields }} restLabel="Other axes" afterRest={LISTS} />;
}
