package dev.graft.log;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Passes items on to those who follow them. It never waits: a follower that lags loses items, and is told so. */
public final class Feed<T> {
    private static final int BACKLOG = 4096;
    private static final int MOST_FOLLOWERS = 32;

    private final List<Follower> followers = new CopyOnWriteArrayList<>();

    /** Tells whether an item would be worth making. */
    public boolean isFollowed() {
        return !followers.isEmpty();
    }

    public void publish(T item) {
        for (Follower follower : followers) {
            if (follower.wanted.test(item) && !follower.items.offer(item)) {
                follower.lost.incrementAndGet();
            }
        }
    }

    /** Returns a new follower, unless there are too many. */
    public synchronized Optional<Follower> follow(Predicate<T> wanted) {
        if (followers.size() == MOST_FOLLOWERS) {
            return Optional.empty();
        }
        Follower follower = new Follower(wanted);
        followers.add(follower);
        return Optional.of(follower);
    }

    /** One reader of the items from now on. */
    public final class Follower implements AutoCloseable {
        private final BlockingQueue<T> items = new LinkedBlockingQueue<>(BACKLOG);
        private final AtomicLong lost = new AtomicLong();
        private final Predicate<T> wanted;

        private Follower(Predicate<T> wanted) {
            this.wanted = wanted;
        }

        public @Nullable T next(Duration patience) throws InterruptedException {
            return items.poll(patience.toMillis(), TimeUnit.MILLISECONDS);
        }

        /** Returns how many items were lost since it last said so, once the backlog has been read. */
        public long lost() {
            return items.isEmpty() ? lost.getAndSet(0) : 0;
        }

        @Override
        public void close() {
            followers.remove(this);
        }
    }
}
