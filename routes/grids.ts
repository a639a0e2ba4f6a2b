export { jobRoutes as gridRoutes } from "./jobs.js";
