import { useMutation } from '@tanstack/react-query';
import { Globe, House } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DesktopBridge, DesktopSettings } from '../../electron/bridge/channels.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, Form, type FieldReader } from '../ui/form.tsx';
import { Setting } from './section.tsx';

interface RemoteProps {
  desktop: DesktopBridge;
  remote: DesktopSettings['remote'];
}

export function RemoteMasterSetting({ desktop, remote }: RemoteProps): ReactNode {
  const [asking, setAsking] = useState(false);
  if (remote?.isOpen) {
    return (
      <Setting name="Another master" detail={`Showing ${remote.url}. This computer’s farm goes on building.`}>
        <Button icon={House} onClick={() => void desktop.openOwnMaster()}>
          Back to this computer
        </Button>
      </Setting>
    );
  }
  return (
    <Setting
      name="Another master"
      detail="Show a farm on another machine in the window, tray and notifications."
    >
      <Button icon={Globe} onClick={() => setAsking(true)}>
        Open by URL
      </Button>
      {asking && <RemoteDialog desktop={desktop} remote={remote} onClose={() => setAsking(false)} />}
    </Setting>
  );
}

function RemoteDialog({ desktop, remote, onClose }: RemoteProps & { onClose: () => void }): ReactNode {
  const open = useMutation({
    mutationFn: (field: FieldReader) =>
      desktop.openRemoteMaster({ url: field('url') ?? '', token: field('token') }),
  });
  return (
    <Dialog title="Open another master" onClose={onClose}>
      <Form
        submit="Open"
        busy={open.isPending}
        error={open.error?.message}
        onSubmit={open.mutate}
        onCancel={onClose}
      >
        <Field
          name="url"
          label="URL"
          required
          defaultValue={remote?.url}
          placeholder="https://ci.example.org"
          hint="Plain http sends the token unencrypted: prefer https, or an SSH tunnel."
        />
        <Field
          name="token"
          label="Token"
          type="password"
          placeholder={remote ? 'Remembered for the last master' : undefined}
          hint="One of your own from its Settings, or the one in its master.json."
        />
      </Form>
    </Dialog>
  );
}
