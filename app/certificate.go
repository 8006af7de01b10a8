package app

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"
)

// certificateFlags turn HTTPS on.
type certificateFlags struct {
	TLSCert string `name:"tls-cert" placeholder:"FILE" type:"path" help:"Serve HTTPS (TLS 1.3) with this PEM certificate and its chain. It is read again when it changes."`
	TLSKey  string `name:"tls-key" placeholder:"FILE" type:"path" help:"The certificate's private key, as PEM."`
}

// config returns nil if there is no certificate.
func (f certificateFlags) config(logger *slog.Logger) (config *tls.Config, err error) {
	if (f.TLSCert == "") != (f.TLSKey == "") {
		return nil, errors.New("give both --tls-cert and --tls-key, or neither")
	}
	if f.TLSCert != "" {
		c := &certificate{files: f, logger: logger}
		config, err = &tls.Config{MinVersion: tls.VersionTLS13, NextProtos: []string{"h2", "http/1.1"}, GetCertificate: c.current}, c.load()
	}
	return config, err
}

// certificate follows its files, so that a renewal needs no restart.
type certificate struct {
	files  certificateFlags
	logger *slog.Logger

	mu      sync.Mutex
	pair    *tls.Certificate
	written [2]time.Time
}

func (c *certificate) load() error {
	var written [2]time.Time
	for i, name := range []string{c.files.TLSCert, c.files.TLSKey} {
		if info, err := os.Stat(name); err == nil {
			written[i] = info.ModTime()
		}
	}
	if c.pair != nil && written == c.written {
		return nil
	}
	c.written = written
	pair, err := tls.LoadX509KeyPair(c.files.TLSCert, c.files.TLSKey)
	if err != nil {
		return fmt.Errorf("read --tls-cert and --tls-key: %w", err)
	}
	c.pair = &pair
	return nil
}

func (c *certificate) current(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.load(); err != nil { // As between the writing of one file and the other.
		c.logger.Warn("the certificate has changed and cannot be read, so the old one is served", "error", err)
	}
	return c.pair, nil
}
