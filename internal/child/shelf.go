package child

import (
	"context"
	"io"
	"slices"
	"sync"
)

// A Shelf keeps a few idle children alive, so that a later run need not wait for their start.
// A study may have thousands of commands, so the one that has waited longest makes room.
// A nil Shelf keeps none.
type Shelf struct {
	ctx    context.Context
	mu     sync.Mutex
	size   int
	idle   []shelved // oldest first
	misses int
}

type shelved struct {
	key   any
	child io.Closer
}

type shelfKey struct{}

// WithShelf returns a context whose users share a new shelf, which holds so many children.
func WithShelf(ctx context.Context, size int) (context.Context, *Shelf) {
	s := &Shelf{size: size}
	s.ctx = context.WithValue(ctx, shelfKey{}, s)
	return s.ctx, s
}

// ShelfOf returns the shelf of a context, or nil. One that is derived from it has none, since it
// may end sooner, and its children with it.
func ShelfOf(ctx context.Context) *Shelf {
	if s, _ := ctx.Value(shelfKey{}).(*Shelf); s != nil && s.ctx == ctx {
		return s
	}
	return nil
}

// Take removes the child that was last put under a key, or returns nil.
func (s *Shelf) Take(key any) io.Closer {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, one := range slices.Backward(s.idle) {
		if one.key == key {
			s.idle = slices.Delete(s.idle, i, i+1)
			return one.child
		}
	}
	s.misses++
	return nil
}

// Misses counts the times that Take has found none.
func (s *Shelf) Misses() int {
	if s == nil {
		return 0
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.misses
}

// Put hands over an idle child.
func (s *Shelf) Put(key any, child io.Closer) {
	if s == nil {
		_ = child.Close() // how a child ends after its last answer changes no result
		return
	}
	s.mu.Lock()
	s.idle = append(s.idle, shelved{key, child})
	s.mu.Unlock()
	s.keep(s.size)
}

// Clear ends all the idle children.
func (s *Shelf) Clear() { s.keep(0) }

func (s *Shelf) keep(count int) {
	s.mu.Lock()
	surplus := slices.Clone(s.idle[:max(len(s.idle)-count, 0)])
	s.idle = slices.Delete(s.idle, 0, len(surplus))
	s.mu.Unlock()
	var closing sync.WaitGroup
	for _, one := range surplus {
		closing.Go(func() { _ = one.child.Close() })
	}
	closing.Wait()
}
