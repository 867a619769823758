"""Operations that move values between Gauss points, cell nodes, nodes and cells."""
