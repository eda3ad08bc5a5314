package dev.graft.cipher.algorithms;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Algorithm;
import java.util.List;
import org.bouncycastle.crypto.engines.ARIAEngine;
import org.osgi.service.component.annotations.Component;

@Component
@Name("aria")
@Help("ARIA (RFC 5794), with a key of 16, 24 or 32 bytes.")
public final class Aria implements Strategy<Algorithm, None> {
    @Override
    public Algorithm create(None parameters) {
        return new Engines(ARIAEngine::new, List.of(16, 24, 32));
    }
}
