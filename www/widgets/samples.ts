/** The built-in pictures. */
import type { Source } from '../engine/types.ts';
import astronaut from '../samples/astronaut.png';
import camera from '../samples/camera.png';
import chelsea from '../samples/chelsea.png';
import coffee from '../samples/coffee.png';

export const SAMPLES = {
  astronaut: { title: 'Astronaut', credit: 'NASA, public domain', url: astronaut },
  camera: { title: 'Camera', credit: 'Lav Varshney, CC0', url: camera },
  chelsea: { title: 'Cat', credit: 'Stefan van der Walt, CC0', url: chelsea },
  coffee: { title: 'Coffee', credit: 'Rachel Michetti, CC0', url: coffee },
};

export type SampleName = keyof typeof SAMPLES;

export function sampleSource(name: SampleName): Source {
  return { id: name, origin: { url: new URL(SAMPLES[name].url, location.href).href } };
}
