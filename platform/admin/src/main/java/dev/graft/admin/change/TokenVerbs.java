package dev.graft.admin.change;

import dev.graft.access.Rights;
import dev.graft.admin.text.Text;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Positional;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.LoggerFactory;

/** The verbs about named tokens. */
public final class TokenVerbs {
    private TokenVerbs() {}

    @Name("token create")
    @Help("Makes a named token and prints it, this once.")
    public record Create(Server server) implements Command<Create.Wish> {
        record Wish(
                @Positional String name,

                @Help("An admin may do all, a viewer only look, and a caller only what --allow lists.")
                Rights.Role role,

                @Help("For a caller: COMMAND, COMMAND:OPTION, or COMMAND:OPTION.* for all below an option.")
                List<String> allow,

                @Help(Guarded.HELP) Optional<Long> ifRevision)
                implements Guarded {
            Wish {
                if (!name.matches("\\w[\\w.@-]{0,63}")) {
                    throw new IllegalArgumentException(
                            "a token's name holds up to 64 letters, digits, dots, @, - and _");
                }
                if (allow.isEmpty() == (role == Rights.Role.CALLER)) {
                    throw new IllegalArgumentException("a caller needs --allow, and the other roles take none");
                }
                if (!allow.stream().allMatch(entry -> entry.matches("[^\\s:*]+(:(\\*|[^\\s:*]+(\\.\\*)?))?"))) {
                    throw new IllegalArgumentException("each --allow is COMMAND, COMMAND:OPTION or COMMAND:OPTION.*");
                }
            }
        }

        record Made(String name, Rights.Role role, List<String> allow, String token) {}

        @Override
        public void run(Wish wish, Call call) throws IOException {
            wish.require(server);
            String secret;
            // A revocation that is being stored must be seen.
            synchronized (server.tokens()) {
                VerbCall.of(call).requireWanted();
                secret = server.tokens()
                        .create(new Rights(wish.name(), wish.role(), wish.allow()))
                        .orElseThrow(() -> new CommandException(
                                "there is already a token named \"" + wish.name() + "\"; revoke it first"));
            }
            note("made", wish.name(), call);
            server.storage().problems().forEach(call::warn);
            Set<String> commands = server.live().routes().commands().keySet();
            wish.allow().stream()
                    .map(entry -> entry.split(":", 2)[0])
                    .distinct()
                    .filter(command -> !commands.contains(command))
                    .forEach(command -> call.warn(
                            CallFailure.unknown("command", command, commands).detail()));
            call.result(new Made(wish.name(), wish.role(), wish.allow(), secret));
            call.out().println(secret);
        }
    }

    @Name("token list")
    @Help("Lists the tokens, without their secrets.")
    public record ListTokens(Server server) implements Command<None> {
        record TokenRow(String name, Rights.Role role, Instant created, List<String> allow) {}

        @Override
        public void run(None none, Call call) {
            List<TokenRow> rows = server.tokens().list().stream()
                    .map(token -> new TokenRow(
                            token.rights().name(),
                            token.rights().role(),
                            token.created().truncatedTo(ChronoUnit.SECONDS),
                            token.rights().allow()))
                    .toList();
            Text.table(
                    call,
                    rows,
                    "TOKEN,ROLE,CREATED,ALLOW",
                    row -> List.of(row.name(), row.role(), row.created(), row.allow()));
        }
    }

    @Name("token revoke")
    @Help("Ends a token, with its running calls and console sessions. The owner's is replaced by a new one.")
    public record Revoke(Server server) implements Command<Revoke.Which> {
        record Which(
                @Positional String name, @Help(Guarded.HELP) Optional<Long> ifRevision) implements Guarded {}

        @Override
        public void run(Which which, Call call) throws IOException {
            which.require(server);
            List<String> names = server.tokens().list().stream()
                    .map(token -> token.rights().name())
                    .toList();
            if (!names.contains(which.name())) {
                throw CallFailure.unknown("token", which.name(), names);
            }
            synchronized (server.tokens()) {
                VerbCall.of(call).requireWanted();
                server.tokens().revoke(which.name());
                server.calls().cancelAllOf(which.name(), "its token was revoked");
            }
            note("revoked", which.name(), call);
            server.storage().problems().forEach(call::warn);
            call.result(Map.of("name", which.name()));
            call.out().println("the token " + which.name() + " is revoked");
        }
    }

    private static void note(String deed, String name, Call call) {
        LoggerFactory.getLogger("graft")
                .info(
                        "the token {} was {} by {}",
                        name,
                        deed,
                        VerbCall.of(call).rights().name());
    }
}
