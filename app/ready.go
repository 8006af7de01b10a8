package app

import (
	"context"
	"io"
	"net/http"
	"time"

	"github.com/teleops/teleops/internal/disk"
	"github.com/teleops/teleops/store/files"
)

// ready answers /readyz. Its connection is one that no request or job can take.
func (s *Server) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if err := s.Services.DB.Ping(ctx); err != nil {
		s.logger.WarnContext(ctx, "not ready", "error", err)
		http.Error(w, "the database is not answering", http.StatusServiceUnavailable)
		return
	}
	if folder := s.folderOnFullDisk(); folder != "" {
		s.logger.WarnContext(ctx, "not ready: a disk is full", "folder", folder)
		http.Error(w, "a disk is full", http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ok\n")
}

// folderOnFullDisk returns one that the server writes to, or "". A folder that does not exist is not written to.
func (s *Server) folderOnFullDisk() string {
	for _, folder := range []string{s.settings.DataDir, files.FolderOf(s.settings.filesLocation())} {
		space, err := disk.SpaceAt(folder)
		if err == nil && space.IsFull() {
			return folder
		}
	}
	return ""
}
