import { RotateCw, Trash } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ReporterView } from '../../main/model/views/farm/reporter.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { plural } from '../format/text.ts';
import { ButtonRow } from '../ui/button.tsx';
import { showToast } from '../ui/toasts.tsx';

export function ReporterActions({
  reporter: { name, state, pending },
}: {
  reporter: ReporterView;
}): ReactNode {
  return (
    <ButtonRow>
      {pending > 0 && state === 'failing' && (
        <>
          <CommandButton
            run={() => call('POST /reporters/:name/retry', { params: { name } })}
            variant="quiet"
            icon={RotateCw}
            label={`Retry ${name} now`}
          />
          <ConfirmButton
            variant="quiet"
            icon={Trash}
            label={`Discard the reports of ${name}`}
            question={`Discard ${plural(pending, 'waiting report')}?`}
            consequence={`What waits for ${name} is never sent. Later builds are reported as usual.`}
            confirm="Discard"
            run={() => call('POST /reporters/:name/discard', { params: { name } })}
          />
        </>
      )}
      <CommandButton
        run={() => call('POST /reporters/:name/test', { params: { name } })}
        label={`Send a test through ${name}`}
        onDone={({ delivered, message }) =>
          showToast({ status: delivered ? 'success' : 'failure', text: message })
        }
      >
        Send a test
      </CommandButton>
    </ButtonRow>
  );
}
