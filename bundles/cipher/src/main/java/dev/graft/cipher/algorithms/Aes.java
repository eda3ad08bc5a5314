package dev.graft.cipher.algorithms;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Algorithm;
import java.util.List;
import org.bouncycastle.crypto.engines.AESEngine;
import org.osgi.service.component.annotations.Component;

@Component
@Name("aes")
@Help("AES (FIPS 197), with a key of 16, 24 or 32 bytes.")
public final class Aes implements Strategy<Algorithm, None> {
    @Override
    public Algorithm create(None parameters) {
        return new Engines(AESEngine::newInstance, List.of(16, 24, 32));
    }
}
