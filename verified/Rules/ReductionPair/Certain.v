(** [reduction-pair] for the question [Certain]: the annotated value never grows along a chain, and
    falls by a constant at each strict ADP. *)
From Surely Require Import Prelude Semantics.Chains Semantics.ChainFacts Interpretation.Meaning.
From Surely Require Import Interpretation.Values Interpretation.ValidityFacts.
From Surely Require Import Interpretation.DecreaseFacts Interpretation.Annotated Base.Falls.
From Surely Require Import Rules.ReductionPair.Check.

Theorem reduction_pair_certain st P given strict P' b :
  check_reduction_pair st P given strict = Ok (P', b) -> asks P = Certain ->
  certain_solved st P' -> certain_solved st P.
Proof.
  intros (-> & I & Hvalid & Hadps & _)%reduction_pair_ok Hasks. apply mark_bounded_certain.
  intros [Hcommon _] index redex Hchain. pose proof (state_wf st P Hcommon) as Hst.
  apply check_valid_ok in Hvalid; [| apply Hst].
  apply check_adps_gap in Hadps as (e & He & Hadps); [| congruence].
  destruct (finitely_many_gaps (fun k => annotated_value I (redex k))
              (fun k => mem (index k) strict) e He) as [first Hfirst].
  - intros k. apply (annotated_value_nonneg st), Hvalid.
  - intros k. destruct (Hchain k) as (a & s & c & Ha & Hcounted & Hmatch & Hc & Hresult).
    apply (call_paid_surely st P I Hst (strategy_innermost st P Hcommon) Hvalid Hcommon (index k) a)
      with (s := s) (t := c); eauto using nth_error_In.
    apply (Hadps _ _ Ha). now rewrite Hcounted, orb_true_r.
  - exists first. now intros k Hk%Hfirst Hstrict%mem_in.
Qed.
