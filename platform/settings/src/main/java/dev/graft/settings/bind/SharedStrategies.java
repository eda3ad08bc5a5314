package dev.graft.settings.bind;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.shape.Provider;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The objects that strategies have made and want to release, one for each set of parameters. */
public final class SharedStrategies {
    private final Map<List<Object>, Shared> open = new LinkedHashMap<>();
    private final Executor releaser;

    /** @param releaser runs the releases that follow the end of a lease */
    public SharedStrategies(Executor releaser) {
        this.releaser = releaser;
    }

    private static final class Shared {
        final List<Object> identity;
        final Provider provider;
        final Object made;
        int leases;
        private boolean released;

        Shared(List<Object> identity, Provider provider, Object made) {
            this.identity = identity;
            this.provider = provider;
            this.made = made;
        }

        synchronized void release() {
            if (!released) {
                released = true;
                provider.release(made);
            }
        }
    }

    /** Holds the objects of one bound record. It begins with one user, and ends when the last has left. */
    public final class Lease implements Maker {
        private final List<Shared> held = new CopyOnWriteArrayList<>();
        private final AtomicInteger users = new AtomicInteger(1);
        private volatile boolean empty = true;

        @Override
        public Object make(Provider provider, Record parameters, List<Object> identity) throws Exception {
            if (!provider.releases()) {
                return provider.create(parameters);
            }
            Shared shared = take(identity, null);
            if (shared == null) {
                Shared own = new Shared(identity, provider, provider.create(parameters));
                shared = requireNonNull(take(identity, own));
                if (!shared.equals(own)) {
                    own.release();
                }
            }
            empty = false;
            held.add(shared);
            // A create that was given up on may return after the lease has ended.
            if (users.get() == 0) {
                end();
            }
            return shared.made;
        }

        /** Tells whether it has never held anything. */
        public boolean isEmpty() {
            return empty;
        }

        /** Adds a user, unless the lease has ended. */
        public boolean join() {
            return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        public void leave() {
            if (users.decrementAndGet() == 0 && !held.isEmpty()) {
                releaser.execute(this::end);
            }
        }

        /** An object is made after those within it, and so is released before them. */
        private synchronized void end() {
            while (!held.isEmpty()) {
                giveBack(held.remove(held.size() - 1));
            }
        }
    }

    private synchronized @Nullable Shared take(List<Object> identity, @Nullable Shared own) {
        Shared shared = open.get(identity);
        if (shared == null || shared.leases == 0) {
            shared = own;
            if (own != null) {
                open.put(identity, own);
            }
        }
        if (shared != null) {
            shared.leases++;
        }
        return shared;
    }

    private void giveBack(Shared shared) {
        synchronized (this) {
            if (--shared.leases > 0) {
                return;
            }
        }
        release(shared);
    }

    private void release(Shared shared) {
        try {
            shared.release();
        } finally {
            synchronized (this) {
                open.remove(shared.identity, shared);
            }
        }
    }

    /** Releases all objects of some strategies on this thread, whoever holds them, or waits for their release. */
    public void releaseAll(Predicate<Provider> which) {
        List<Shared> all;
        synchronized (this) {
            all = new ArrayList<>(open.values());
        }
        Collections.reverse(all);
        all.stream().filter(shared -> which.test(shared.provider)).forEach(this::release);
    }
}
