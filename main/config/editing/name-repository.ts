import type { Section } from '../../model/views/shape.ts';
import { parse } from './edit.ts';
import { editInPlace } from './in-place.ts';
import { fieldsFor, type SchemaValue, schemaValuesIn } from './references.ts';
import { asMapping, type Mapping, valueAt } from './values.ts';

/** Writes out the name of the only repository wherever it is implied, so that another can be added. */
export function nameRepository(text: string, sections: Section[]): string {
  const file = parse(text).value;
  const [repository, ...others] = Object.keys(asMapping(valueAt(file, ['repositories'])));
  if (repository === undefined || others.length > 0) return text;
  const edits = [...schemaValuesIn(sections, file)].flatMap((found) => {
    const value = withRepository(found, repository);
    return value ? { ...found, value } : [];
  });
  return editInPlace(text, edits);
}

function withRepository({ shape, value }: SchemaValue, repository: string): Mapping | undefined {
  if (shape.kind !== 'typed') return undefined;
  const options = shape.isTypeEnough && typeof value === 'string' ? { type: value } : asMapping(value);
  const takes = (option: string): boolean => fieldsFor(shape, options).some(({ key }) => key === option);
  const namesOne = fieldsFor(shape, options).some(
    ({ key, shape: option }) => key === 'repository' && option.kind === 'reference',
  );
  if (namesOne) return options.repository ? undefined : { ...options, repository };
  const checkout = asMapping(options.checkout);
  const isImplied = takes('checkout') && options.checkout !== false && !checkout.repository;
  return isImplied ? { ...options, checkout: { ...checkout, repository } } : undefined;
}
