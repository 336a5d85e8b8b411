"""What a paper on DCP 227 has besides: a commentary, load profiles and ladders."""
