import { ipcMain, type IpcMainInvokeEvent } from 'electron';
import { messageOf } from '../../main/errors/user-error.ts';
import { channels, type DesktopBridge, type Reply } from './channels.ts';

/** The argument comes from a page, so each handler must check it. */
export type Handlers = {
  [Name in keyof DesktopBridge]: (argument: unknown) => ReturnType<DesktopBridge[Name]>;
};

export function serveBridge(isTrusted: (event: IpcMainInvokeEvent) => boolean, handlers: Handlers): void {
  for (const channel of channels) {
    ipcMain.handle(channel, async (event, argument): Promise<Reply> => {
      if (!isTrusted(event)) return { error: 'Only the screens of Headrace may ask for that.' };
      try {
        return { value: await handlers[channel](argument) };
      } catch (error) {
        return { error: messageOf(error) };
      }
    });
  }
}
