import { useMutation } from '@tanstack/react-query';
import { ListTree } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Field, TypedShape } from '../../../main/model/views/shape.ts';
import { call } from '../../api/http.ts';
import { Button } from '../../ui/button.tsx';
import { ErrorText } from '../../ui/text.tsx';
import { childPath } from './field-errors.ts';
import { type MappingProps, TypedFields } from './fields.tsx';
import { Segments } from './inputs.tsx';
import { Heading } from './row.tsx';
import { StepList } from './step-list.tsx';
import { unfinishedIn } from './unfinished.ts';
import { asList, asMapping, type Mapping, withOption } from './values.ts';

const WAYS = { steps: 'Own steps', factory: 'Factory' };

export interface RecipeShapes {
  step: TypedShape;
  factory: TypedShape;
}

/** The shapes of a builder's `steps` and `factory`. Undefined for any other entry. */
export function recipeShapes(fields: Field[]): RecipeShapes | undefined {
  const [steps, factory] = ['steps', 'factory'].map((name) => fields.find(({ key }) => key === name)?.shape);
  const step = steps?.kind === 'list' ? steps.item : undefined;
  return step?.kind === 'typed' && factory?.kind === 'typed' ? { step, factory } : undefined;
}

/** What a builder does: its steps, or the factory that writes them. */
export function Recipe({
  step,
  factory,
  isStrict,
  path,
  value,
  onChange,
}: MappingProps & RecipeShapes & { isStrict: boolean }): ReactNode {
  // Switching between steps and a factory and back restores what was entered.
  const [putAside, setPutAside] = useState<Mapping>({ steps: [], factory: { type: factory.types[0]?.name } });
  const way = value.factory ? 'factory' : 'steps';
  const { steps: ownSteps, factory: ownFactory, ...rest } = value;
  const expand = useMutation({
    async mutationFn() {
      const [error] = unfinishedIn(ownFactory, path);
      if (error) throw new Error(error.message);
      return call('POST /config/expand', { body: { factory: ownFactory } });
    },
    onSuccess: ({ items }) => switchTo('steps', [...items, ...asList(ownSteps)]),
  });

  function switchTo(chosen: keyof typeof WAYS, recipe = value[chosen] ?? putAside[chosen]): void {
    setPutAside({ ...putAside, [way]: value[way] });
    onChange({ ...rest, [chosen]: recipe });
  }

  const set = (key: string, changed: unknown): void =>
    onChange(withOption(value, key, changed, [...Object.keys(value), key]));
  return (
    <>
      <Heading
        aside={<Segments label="Where the steps come from" options={WAYS} value={way} onChange={switchTo} />}
      >
        Steps
      </Heading>
      {way === 'factory' && (
        <div
          role="group"
          aria-label="Factory"
          className="@container flex flex-col gap-3 rounded-lg border p-4"
        >
          <TypedFields
            shape={factory}
            path={childPath(path, 'factory')}
            value={typeof ownFactory === 'string' ? { type: ownFactory } : asMapping(ownFactory)}
            onChange={(changed) => set('factory', changed)}
          />
          <div className="flex items-center gap-3 border-t pt-3">
            <Button icon={ListTree} busy={expand.isPending} onClick={() => expand.mutate()}>
              Expand into steps
            </Button>
            <p className="text-sm text-muted">To change, add or reorder them one by one.</p>
          </div>
          {expand.error && <ErrorText>{expand.error.message}</ErrorText>}
        </div>
      )}
      {(way === 'steps' || ownSteps !== undefined) && (
        <StepList
          key={way}
          shape={step}
          isStrict={isStrict}
          path={childPath(path, 'steps')}
          steps={asList(ownSteps)}
          onChange={(changed) => set('steps', changed)}
        />
      )}
    </>
  );
}
