import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { EditPreview } from '../../../main/model/views/farm/config.ts';
import { plural } from '../../format/text.ts';
import { Button } from '../../ui/button.tsx';
import { ErrorText } from '../../ui/text.tsx';
import { ComparisonDialog } from '../yaml/comparison-dialog.tsx';
import { FieldErrorsContext, isWithin, toFieldError } from './field-errors.ts';
import { Errors } from './row.tsx';
import { unfinishedIn, withoutUnfinished } from './unfinished.ts';
import { useLivePreview } from './use-live-preview.ts';
import { capitalised } from './values.ts';

interface CheckedFormProps<Draft> {
  label: string;
  /** Asks the master what saving the draft would do. */
  check: (draft: Draft) => Promise<EditPreview>;
  draft: Draft;
  /** The parts of the draft that go into the file, by their paths there. */
  written: Record<string, unknown>;
  /** The part of the file whose errors the fields show. */
  path: string;
  submit: string;
  /** Saves the draft. `alsoChanges` names the other entries that the user was told would change too. */
  save: (alsoChanges: string[]) => Promise<void>;
  /** A Cancel or Back button, shown before the submit button. */
  cancelButton: ReactNode;
  children: (nameErrors: string[]) => ReactNode;
}

/** A form that the master checks as it is filled in. It fills its screen, with its buttons at the foot. */
export function CheckedForm<Draft extends object>({
  label,
  check,
  draft,
  written,
  path,
  submit,
  save,
  cancelButton,
  children,
}: CheckedFormProps<Draft>): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const [isReviewing, setIsReviewing] = useState(false);
  const [rejection, setRejection] = useState<{ sent: string; preview: EditPreview }>();
  const live = useLivePreview(draft, written, check);
  const unfinished = Object.entries(written).flatMap(([at, value]) => unfinishedIn(value, at));
  const sent = JSON.stringify(draft);
  const preview = rejection?.sent === sent ? rejection.preview : live;
  const { errors = [], warnings = [], alsoChanges = [] } = preview ?? {};

  const saving = useMutation({
    async mutationFn(text: string) {
      const checked = await check(withoutUnfinished(draft));
      const wasShown = checked.alsoChanges.every((other) => alsoChanges.includes(other));
      if (checked.errors.length + unfinished.length === 0 && !checked.refusal && wasShown)
        return save(alsoChanges);
      flushSync(() => setRejection({ sent: text, preview: checked }));
      form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
    },
  });

  // Once the save has reached the file, the live check finds the draft's name taken by the draft itself.
  const refusal = saving.isPending && preview === live ? null : preview?.refusal;
  const hasTriedSave = rejection !== undefined;
  const fieldErrors = [
    ...unfinished.filter(({ isName }) => isName || hasTriedSave),
    // Unfinished input is not sent to the master, so its errors about those fields would only say "missing".
    ...errors.map(toFieldError).filter((error) => !unfinished.some((each) => isWithin(each, error.path))),
  ];
  const isNameBlank = 'name' in draft && draft.name === '';
  const nameErrors =
    refusal?.isAboutName && (hasTriedSave || !isNameBlank) ? [capitalised(refusal.message)] : [];
  const elsewhere = fieldErrors
    .filter((error) => !isWithin(error, path))
    .map((error) => `${error.path}: ${error.message}`);
  const count = fieldErrors.length + nameErrors.length;
  const failure = saving.variables === sent ? saving.error : null;
  const saveError = failure?.message ?? (refusal && !refusal.isAboutName ? refusal.message : undefined);

  return (
    <form
      ref={form}
      aria-label={label}
      data-has-footer
      className="flex min-h-0 flex-1 flex-col"
      onSubmit={(event) => {
        event.preventDefault();
        saving.mutate(sent);
      }}
    >
      <div className="relative flex-1 overflow-y-auto px-6 py-5">
        <div className="@container mx-auto flex max-w-3xl flex-col gap-3.5">
          <FieldErrorsContext
            value={{ all: fieldErrors, warnings: warnings.map(toFieldError), hasTriedSave }}
          >
            {children(nameErrors)}
          </FieldErrorsContext>
        </div>
      </div>
      <div className="flex shrink-0 items-center gap-1.5 border-t px-5 py-2.5">
        <div role="alert" className="min-w-0 flex-1 text-sm">
          {saveError && <ErrorText>{saveError}</ErrorText>}
          <Errors messages={elsewhere.slice(0, 3)} />
          {hasTriedSave && count > elsewhere.length && (
            <ErrorText>{`Fix ${plural(count, 'error')} to go on.`}</ErrorText>
          )}
          {alsoChanges.length > 0 && (
            <p data-tone="caution" className="text-tone">
              This also changes {alsoChanges.join(', ')}, through a YAML anchor.
            </p>
          )}
        </div>
        {preview && preview.before !== preview.after && (
          <Button variant="quiet" onClick={() => setIsReviewing(true)}>
            Review changes
          </Button>
        )}
        {cancelButton}
        <Button type="submit" variant="primary" busy={saving.isPending}>
          {submit}
        </Button>
      </div>
      {isReviewing && preview && (
        <ComparisonDialog
          before={preview.before}
          after={preview.after}
          onClose={() => setIsReviewing(false)}
        />
      )}
    </form>
  );
}
