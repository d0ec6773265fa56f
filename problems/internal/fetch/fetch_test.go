package fetch

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/internal/usage"
)

// abc is a file that holds "abc", with the checksum that FIPS 180 gives.
func abc(urls ...string) File {
	return File{"abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", urls}
}

// serve starts a server that behaves as the path says, and counts its requests.
func serve(t *testing.T) (string, *atomic.Int32) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		send := func(text string) { _, _ = io.WriteString(w, text) }
		switch r.URL.Path {
		case "/good/abc":
			send("abc")
		case "/encoded":
			w.Header().Set("Content-Encoding", "gzip")
			send("abc")
		case "/wrong":
			send("abd")
		case "/cut":
			w.Header().Set("Content-Length", "3")
			send("ab")
		case "/endless":
			for r.Context().Err() == nil {
				send("abcdefgh")
			}
		case "/stalled":
			send("a")
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		case "/silent":
			<-r.Context().Done()
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, &requests
}

func TestDownload(t *testing.T) {
	url, requests := serve(t)
	for _, c := range []struct {
		name     string
		f        File
		mirror   string
		requests int32
	}{
		{"first that works", abc(url+"/absent", url+"/wrong", url+"/good/abc", url+"/absent"), "", 3},
		{"only the mirror", abc(url + "/wrong"), url + "/good/", 1},
		{"bytes as sent", abc(url + "/encoded"), "", 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			requests.Store(0)
			dir := filepath.Join(t.TempDir(), "new", "folder")
			for range 2 { // the second time there is nothing to do
				if err := Download(t.Context(), dir, c.f, c.mirror, nil); err != nil {
					t.Fatal(err)
				}
			}
			got, err := os.ReadFile(filepath.Join(dir, "abc"))
			if string(got) != "abc" || requests.Load() != c.requests {
				t.Errorf("got %q, %v after %d requests", got, err, requests.Load())
			}
		})
	}
}

func TestFailureLeavesNothing(t *testing.T) {
	url, _ := serve(t)
	for path, want := range map[string]string{
		"/absent": "404", "/wrong": "wrong checksum", "/cut": "unexpected EOF",
		"/endless": "limit of 1000 bytes", "/stalled": "sent nothing", "/silent": "sent nothing",
	} {
		l := limits{1000, time.Minute}
		if want == "sent nothing" {
			l.stall = 50 * time.Millisecond
		}
		dir := t.TempDir()
		err := l.download(t.Context(), dir, abc(url+path), "", io.Discard)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), url+path) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%s: left %v", path, left)
		}
	}
}

func TestAStallIsNamedIfItFallsInASlowWrite(t *testing.T) {
	url, _ := serve(t)
	l := limits{1000, 50 * time.Millisecond}
	err := l.get(t.Context(), url+"/stalled", "", writerFunc(func() { time.Sleep(2 * l.stall) }))
	if err == nil || !strings.Contains(err.Error(), "sent nothing") {
		t.Errorf("got %v", err)
	}
}

func TestDamagedFileIsReplacedOnlyByAGoodOne(t *testing.T) {
	url, _ := serve(t)
	dir := t.TempDir()
	if err := Check(dir, abc()); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("absent: got %v", err)
	}
	path := filepath.Join(dir, "abc")
	if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := Check(dir, abc()); !usage.Is(err) || errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), "wrong checksum") {
		t.Errorf("damaged: got %v", err)
	}
	err := Download(t.Context(), dir, abc(url+"/wrong"), "", nil)
	if got, _ := os.ReadFile(path); err == nil || string(got) != "old" {
		t.Errorf("got %q, %v", got, err)
	}
	if err := errors.Join(Download(t.Context(), dir, abc(url+"/good/abc"), "", nil), Check(dir, abc())); err != nil {
		t.Error(err)
	}
}

func TestCancel(t *testing.T) {
	url, _ := serve(t)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, cancel)
	dir := t.TempDir()
	err := Download(ctx, dir, abc(url+"/stalled", url+"/good/abc"), "", nil)
	if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and left %v", err, left)
	}
}

func TestMirrorMustBeAnAddress(t *testing.T) {
	if err := Download(t.Context(), t.TempDir(), abc(), "some/folder", nil); !usage.Is(err) {
		t.Errorf("got %v", err)
	}
}

func TestChecksumsOfSets(t *testing.T) {
	for _, name := range []string{"mushroom", "mnist"} {
		if len(Sets[name]) == 0 {
			t.Errorf("%s has no files", name)
		}
		for _, f := range Sets[name] {
			if err := Check(filepath.Dir(testenv.Shared(t, "data/"+f.Name)), f); err != nil {
				t.Error(err)
			}
		}
	}
}
