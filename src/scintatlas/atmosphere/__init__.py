"""From a climate and a satellite to the attenuation at some sites. It knows nothing of links."""
