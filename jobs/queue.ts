import type { Config } from "../src/service/config.js";
import type { Log } from "../src/service/log.js";
import { MemoryQueue } from "./memory.js";
import type { ItemCounter, JobQueue } from "./store.js";
import { SupervisedQueue } from "./supervisor.js";

/** Neither loads BullMQ or a database before `open`. */
export const createQueue = (config: Config, log: Log, countItems: ItemCounter): JobQueue =>
  new (config.isPrivate ? MemoryQueue : SupervisedQueue)(config, log, countItems);
