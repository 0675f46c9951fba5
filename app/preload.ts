import { contextBridge, ipcRenderer } from 'electron';
import { CHANNEL, type Reply, type Transport } from '../shared/contract/transport';

const transport: Transport = {
  send: (request) => ipcRenderer.send(CHANNEL, request),
  listen: (listener) => void ipcRenderer.on(CHANNEL, (_, reply: Reply) => listener(reply)),
};

contextBridge.exposeInMainWorld('sextant', transport);
