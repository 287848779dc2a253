import type { Shape } from '../../../main/model/views/shape.ts';
import { withoutUnfinished } from './unfinished.ts';
import { asList, asMapping, fieldsOf, isScalar, showDefault } from './values.ts';

const MAX_OPTIONS_SHOWN = 3;

/** One line that tells an entry or a step from its neighbours: its first common options. */
export function summarise(shape: Shape, value: unknown): string {
  const options = asMapping(withoutUnfinished(value));
  return fieldsOf(shape, value)
    .filter(
      ({ key, isCommon }) => key !== 'name' && key !== 'factory' && (isCommon || options[key] !== undefined),
    )
    .flatMap((field) => {
      const isCommand = field.shape.kind === 'command';
      const option =
        options[field.key] ?? (isCommand || field.shape.kind === 'choice' ? field.default : undefined);
      const items = asList(option)
        .filter(isScalar)
        .map((item) => showDefault(field.shape, item));
      if (items.length === 0 || field.shape.kind === 'flag') return [];
      // A password in a URL is shown only in the form, never in a summary.
      const text = items.join(isCommand ? ' ' : ', ').replace(/(:\/\/)[^/\s]+@/g, '$1');
      const needsNoLabel = isCommand || (field.isRequired && field.shape.kind === 'text');
      return needsNoLabel ? text : `${field.label}: ${text}`;
    })
    .slice(0, MAX_OPTIONS_SHOWN)
    .join(' · ');
}
