import type { ReactNode } from 'react';
import type { Parameter } from '../../main/model/views/builds/builder.ts';
import { useList } from '../api/queries.ts';
import { Field, Tick, type FieldReader } from '../ui/form.tsx';

/** The parameters of these builders, each name once. */
export function useParameters(builders: readonly string[]): Parameter[] {
  const chosen = useList('builders').data?.filter(({ name }) => builders.includes(name)) ?? [];
  return [
    ...new Map(chosen.flatMap(({ parameters }) => parameters).map((each) => [each.name, each])).values(),
  ];
}

function fieldName({ name }: Parameter): string {
  return `parameter ${name}`;
}

export function ParameterFields({ parameters }: { parameters: Parameter[] }): ReactNode {
  return parameters.map((parameter) => {
    const { name, type, default: initial, choices, min, max } = parameter;
    const common = { name: fieldName(parameter), label: name, hint: parameter.description ?? undefined };
    if (type === 'boolean') return <Tick key={name} {...common} defaultChecked={initial === true} />;
    const kinds = {
      text: {},
      integer: { type: 'number', min, max },
      choice: { choices: initial === null ? ['', ...choices] : choices },
    };
    return (
      <Field
        key={name}
        {...common}
        {...kinds[type]}
        required={initial === null}
        placeholder={initial === null ? 'Required' : undefined}
        defaultValue={String(initial ?? '')}
      />
    );
  });
}

export function readParameters(
  parameters: Parameter[],
  field: FieldReader,
): Record<string, string | boolean> {
  return Object.fromEntries(
    parameters.flatMap((parameter): [string, string | boolean][] => {
      const value = field(fieldName(parameter));
      if (parameter.type === 'boolean') return [[parameter.name, value !== undefined]];
      return value === undefined && parameter.type !== 'text' ? [] : [[parameter.name, value ?? '']];
    }),
  );
}
