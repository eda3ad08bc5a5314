package dev.graft.cipher.algorithms;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Algorithm;
import java.util.List;
import org.bouncycastle.crypto.engines.SerpentEngine;
import org.osgi.service.component.annotations.Component;

@Component
@Name("serpent")
@Help("Serpent, with a key of 16, 24 or 32 bytes.")
public final class Serpent implements Strategy<Algorithm, None> {
    @Override
    public Algorithm create(None parameters) {
        return new Engines(SerpentEngine::new, List.of(16, 24, 32));
    }
}
