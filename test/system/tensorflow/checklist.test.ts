import { checkBackend } from '../../tensor/checklist/index.js';
import { tensorflow, watchBinding } from './watch.js';

watchBinding();
checkBackend(tensorflow);
