package dev.graft.cipher;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import java.io.IOException;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("encrypt")
@Help("Encrypts a file, by default with AES-GCM and a random nonce.")
public final class Encrypt implements Command<Options> {
    @Override
    public void run(Options options, Call call) {
        Optional<byte[]> given = options.givenIv();
        try {
            Transfer.run(options.in(), options.out(), call, (in, out) -> {
                byte[] iv = given.isPresent()
                        ? given.get()
                        : Header.write(out, options.mode().ivLength(options.cipher()));
                return options.open(true, iv, out);
            });
        } catch (IOException e) {
            throw new CommandException("cannot encrypt " + options.in() + ": " + Transfer.reason(e), e);
        }
        if (given.isPresent()) {
            call.warn("never encrypt other data with this key and IV; without --iv, each file gets a random one");
        }
    }
}
