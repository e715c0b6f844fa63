import { parentPort } from 'node:worker_threads'
import { attempt } from '../../shared/outcome'
import { store } from './store'

interface Call {
  id: number
  name: keyof typeof store
  request: unknown[]
}

parentPort!.on('message', async ({ id, name, request }: Call) => {
  parentPort!.postMessage({ id, outcome: await attempt(() => Reflect.apply(store[name], store, request)) })
})
