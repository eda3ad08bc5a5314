package dev.graft.cipher.modes;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Mode;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.io.CipherOutputStream;
import org.bouncycastle.crypto.modes.AEADBlockCipher;
import org.bouncycastle.crypto.modes.EAXBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.osgi.service.component.annotations.Component;

@Component
@Name("eax")
@Help("EAX, with a tag of one block that detects tampering and a wrong key.")
public final class Eax implements Strategy<Mode, None> {
    @Override
    public Mode create(None parameters) {
        return (encrypting, cipher, key, iv, out) -> {
            BlockCipher engine = cipher.engine();
            AEADBlockCipher mode = new EAXBlockCipher(engine);
            mode.init(encrypting, new AEADParameters(new KeyParameter(key), Byte.SIZE * engine.getBlockSize(), iv));
            return new CipherOutputStream(out, mode);
        };
    }
}
