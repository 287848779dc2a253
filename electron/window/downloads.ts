import { session } from 'electron';

/** Electron's own title for the dialog that saves a download is the file's URL in the API. */
export function nameSaveDialogs(): void {
  session.defaultSession.on('will-download', (_event, item) =>
    item.setSaveDialogOptions({ title: `Save ${item.getFilename()}` }),
  );
}
