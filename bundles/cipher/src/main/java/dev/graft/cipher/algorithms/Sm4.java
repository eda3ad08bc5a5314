package dev.graft.cipher.algorithms;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Algorithm;
import java.util.List;
import org.bouncycastle.crypto.engines.SM4Engine;
import org.osgi.service.component.annotations.Component;

@Component
@Name("sm4")
@Help("SM4, with a key of 16 bytes.")
public final class Sm4 implements Strategy<Algorithm, None> {
    @Override
    public Algorithm create(None parameters) {
        return new Engines(SM4Engine::new, List.of(16));
    }
}
