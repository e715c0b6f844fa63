export * from './fft'
export * from './grid'
export * from './ring'
export * from './vector'
