import { contextBridge, ipcRenderer } from 'electron';
import { type Channel, channels, type Reply } from './bridge/channels.ts';

async function call(channel: Channel, argument: unknown): Promise<unknown> {
  const reply = (await ipcRenderer.invoke(channel, argument)) as Reply;
  if ('error' in reply) throw new Error(reply.error);
  return reply.value;
}

contextBridge.exposeInMainWorld(
  'headrace',
  Object.fromEntries(channels.map((channel) => [channel, (argument: unknown) => call(channel, argument)])),
);
