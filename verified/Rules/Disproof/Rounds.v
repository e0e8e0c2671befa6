(** The pending copies of a term, and what a round makes of them. *)
From Surely Require Import Prelude Semantics.Contexts Semantics.Strategies.
From Surely Require Import Rules.Disproof.Check Rules.Disproof.Copies.

Definition over_leaves (leaves : list (Q * leaf)) (value : leaf -> Q) : Q :=
  sum (fun l => fst l * value (snd l)) leaves.

Lemma mean_offset_eq leaves : mean_offset leaves == over_leaves leaves leaf_offset.
Proof.
  unfold over_leaves. induction leaves as [|l leaves IH]; simpl; [reflexivity |].
  now rewrite reduce_eq, IH.
Qed.

Lemma spread_scaled P p d : 0 < p ->
  forall v, spread P (scaled p d) v -> exists w, spread P d w /\ v <= p * w.
Proof.
  intros Hp. induction d as [|[q t] d IH]; simpl; intros v H; [exists 0; lra |].
  destruct H as (w & rest & Hw & (w' & Hw' & Hrest)%IH & Hv). rewrite reduce_eq in Hv.
  exists (q * w + w'). split; [| lra]. exists w, w'. repeat split; (assumption || lra).
Qed.

Lemma scaled_total p d : is_dist d -> sum fst (scaled p d) == p.
Proof.
  intros Hd. rewrite <- (expect_const d p Hd) at 2. unfold scaled. rewrite sum_map.
  apply sum_ext. intros [q t] _. simpl. rewrite reduce_eq. ring.
Qed.

Definition all_positive {A} (l : list (Q * A)) : Prop := Forall (fun b => 0 < fst b) l.

Lemma scaled_positive p d : is_dist d -> 0 < p -> all_positive (scaled p d).
Proof.
  intros [Hd _] Hp. apply Forall_map, Forall_forall. intros [q t] Hq%Hd. simpl.
  rewrite reduce_eq. nra.
Qed.

Section Rounds.
Variables (st : state) (c : counter) (states : list template).
Hypothesis Hst : wf_state st.
Hypothesis Hstates : forall s, In s states -> wf_template st c s.

(** [pending t W]: the term [t] holds copies that weigh at least [W]. The first is one with no other
    inside, since the rest are there whatever takes its place. *)
Inductive pending : term -> Q -> Prop :=
| pending_none t W : W <= 0 -> pending t W
| pending_copy K s n u rest W : is_context st K -> In s states -> is_copy c s n u ->
    0 < weight s n -> (forall v, pending (K v) rest) -> W <= weight s n + rest -> pending (K u) W.

Lemma pending_le t W W' : pending t W -> W' <= W -> pending t W'.
Proof using.
  intros [| K s n u rest] Hle; [apply pending_none | apply (pending_copy K s n u rest)];
    (assumption || lra).
Qed.

Lemma pending_add L outer u W : is_context st L -> (forall v, pending (L v) outer) ->
  pending u W -> pending (L u) (W + outer).
Proof using.
  intros HL Houter. induction 1 as [u W HW | K s n u rest W HK Hs Hu Hpos _ IH HW].
  - apply (pending_le _ _ _ (Houter u)). lra.
  - apply (pending_copy (fun v => L (K v)) s n u (rest + outer));
      auto using context_compose. lra.
Qed.

Lemma pending_in_context L u W : is_context st L -> pending u W -> pending (L u) W.
Proof using.
  intros HL Hu. apply (pending_le _ (W + 0)); [| lra].
  apply pending_add; auto using pending_none, Qle_refl.
Qed.

Lemma copy_pending s n u : In s states -> is_copy c s n u -> pending u (weight s n).
Proof using.
  intros Hs Hu. destruct (Qlt_le_dec 0 (weight s n)); [| now apply pending_none].
  apply (pending_copy (fun v => v) s n u 0); auto using context_empty, pending_none, Qle_refl. lra.
Qed.

(** * Leaves *)

Definition holds_leaf (m : nat) (l : leaf) (t : term) : Prop :=
  pending t (leaf_slope l * Q_of_nat m + leaf_offset l) /\ pending t (largest l).

Lemma weigh_sound counting m copies : forall t l values,
  weigh c states counting t copies = Ok l -> has_count c counting m (values O) ->
  holds_leaf m l (subst values t).
Proof using Hstates.
  induction copies as [|[position number] copies IH]; cbn [weigh]; intros t l values H Hcount.
  { injection H as <-. split; apply pending_none; simpl; lra. }
  passed H as s Hs%pick_at_ok%nth_error_In. passed H as u Hu%need_ok.
  passed H as fillings Eu%need_ok%matcher_sound. passed H as [k is_open] Hk.
  passed H as rest Hrest. injection H as <-.
  destruct (context_at st values position t u Hu) as (K & HK & Et & Hreplace). rewrite Et.
  assert (Hothers : forall v, holds_leaf m rest (K v)).
  { intros v. apply IH with (values := update values (unused_variable t) v) in Hrest; [| assumption].
    rewrite Hreplace in Hrest by apply update_absent, unused_variable_absent.
    cbn [subst] in Hrest. now rewrite update_same in Hrest. }
  assert (Hcopy : pending (subst values u) (weight s (k + if is_open then m else O))).
  { apply copy_pending; [assumption |]. rewrite Eu, subst_subst. eexists. split; [reflexivity |].
    intros Hcounts. rewrite Hcounts in Hk. eauto using count_layers_sound. }
  assert (Hweight : weight s (k + if is_open then m else O) ==
                    (if is_open then slope s else 0) * Q_of_nat m + weight s k).
  { unfold weight. destruct is_open; [rewrite Q_of_nat_add | rewrite Nat.add_0_r]; ring. }
  split; cbn [leaf_slope leaf_offset largest].
  - apply (pending_le _ _ _ (pending_add K _ _ _ HK (fun v => proj1 (Hothers v)) Hcopy)).
    rewrite !reduce_eq. lra.
  - destruct (Qle_bool _ _); [apply Hothers |].
    apply (pending_in_context K _ _ HK), (pending_le _ _ _ Hcopy). rewrite Hweight.
    pose proof (slope_nonneg _ _ _ (Hstates s Hs)). pose proof (Q_of_nat_nonneg m).
    destruct is_open; nra.
Qed.

(** * Trees *)

Lemma check_step_dist counting t position i d :
  check_step st c counting t position i = Ok d -> is_dist d.
Proof using Hst.
  unfold check_step. intros H. passed H as r Hr%pick_at_ok%nth_error_In. passed H as u _.
  passed H as s _. required H as _. injection H as <-.
  apply is_dist_map, (branches_dist st (wf_rules st Hst) r Hr).
Qed.

Lemma check_step_sound counting t position i d m values :
  check_step st c counting t position i = Ok d -> ready st values ->
  has_count c counting m (values O) -> move st (subst values t) i (map_dist (subst values) d).
Proof using Hst.
  unfold check_step. intros H Hready Hcount. passed H as r Hr%pick_at_ok. passed H as u Hu%need_ok.
  passed H as s Eu%need_ok%matcher_sound. required H as Hinnermost. injection H as <-.
  destruct (context_at st values position t u Hu) as (K & HK & Et & Hreplace). rewrite Et.
  rewrite map_dist_compose, (map_dist_agree _ (fun b => K (subst (fun x => subst values (s x)) b)))
    by (intros; now rewrite Hreplace, subst_subst).
  rewrite <- map_dist_compose. apply HK, move_root; [assumption | now rewrite Eu, subst_subst |].
  intros E. rewrite E in Hinnermost. destruct u as [x | f ts]; [now apply normal_anf, Hready |].
  apply forallb_forall. intros v (a & <- & Ha)%in_map_iff.
  apply (stays_normal_sound st c Hst counting m); auto.
  apply (proj1 (forallb_forall _ _) Hinnermost a Ha).
Qed.

Lemma walk_chances counting nodes : forall open leaves,
  walk st c states counting nodes open = Ok leaves -> all_positive open ->
  all_positive leaves /\ sum fst leaves == sum fst open.
Proof using Hst.
  induction nodes as [|[position i | copies] nodes IH]; intros [|[p t] open] leaves H;
    try discriminate; cbn [walk] in H.
  - injection H as <-. split; [constructor | reflexivity].
  - passed H as d Hd%check_step_dist. intros [Hp Hopen]%Forall_cons_iff.
    apply IH in H as [Hleaves ->]; [| apply Forall_app; split; [now apply scaled_positive | auto]].
    now rewrite sum_app, scaled_total.
  - passed H as l _. passed H as rest Hrest. injection H as <-. intros [Hp Hopen]%Forall_cons_iff.
    destruct (IH _ _ Hrest Hopen) as [Hleaves E]. split; [now constructor | simpl; now rewrite E].
Qed.

Lemma tree_chances counting nodes t leaves : walk st c states counting nodes [(1, t)] = Ok leaves ->
  (forall l, In l leaves -> 0 < fst l) /\ sum fst leaves == 1.
Proof using Hst.
  intros [Hpos ->]%walk_chances; [| now repeat constructor]. split; [now apply Forall_forall | easy].
Qed.

(** Every step is counted, and earns the same [charge]. *)
Variables (price : rule -> Q) (charge : Q) (promised : term -> Q -> Prop).
Hypothesis Hcharge : 0 <= charge.
Hypothesis Hprice : forall r, In r (rules st) -> is_free r = false /\ price r = charge.
Let leads_on := leads st price promised.

Lemma leads_charged b t i d v :
  move st t i d -> spread (leads_on true) d v -> leads_on b t (charge + v).
Proof using Hst Hprice.
  clear Hcharge. intros Hm Hd.
  destruct (Hprice _ (nth_error_In _ _ (move_rule _ _ _ _ Hm))) as [Hcounted <-].
  apply (leads_spread st (wf_rules st Hst) _ _ _ _ _ i d Hm). now rewrite Hcounted.
Qed.

Section Walk.
Variables (counting : bool) (m : nat) (values : nat -> term) (K : term -> term) (value : leaf -> Q).
Hypothesis Hready : ready st values.
Hypothesis Hcount : has_count c counting m (values O).
Hypothesis HK : is_context st K.
Let arrives (leaves : list (Q * leaf)) : Prop := forall l u,
  In l leaves -> holds_leaf m (snd l) u -> leads_on true (K u) (value (snd l)).
Let follows (t : term) : Q -> Prop := leads_on true (K (subst values t)).

Lemma step_leads b t position i d v : check_step st c counting t position i = Ok d ->
  spread follows d v -> leads_on b (K (subst values t)) (charge + v).
Proof using Hst Hprice Hready Hcount HK.
  intros Hstep Hd. eapply leads_charged; [eapply HK, check_step_sound; eassumption |].
  now apply spread_map, spread_map.
Qed.

Lemma walk_sound nodes : forall open leaves, walk st c states counting nodes open = Ok leaves ->
  all_positive open -> arrives leaves -> spread follows open (over_leaves leaves value).
Proof using Hst Hstates Hcharge Hprice Hready Hcount HK.
  induction nodes as [|[position i | copies] nodes IH]; intros [|[p t] open] leaves H;
    try discriminate; cbn [walk] in H.
  - injection H as <-. intros _ _. apply Qle_refl.
  - passed H as d Hstep. intros [Hp Hopen]%Forall_cons_iff Harrives. simpl in Hp.
    apply IH, spread_app in H as (v & rest & (w & Hw & Hv)%spread_scaled & Hrest & Hle); auto.
    + exists (charge + w), rest. split; [eapply step_leads; eassumption |]. split; [auto | nra].
    + apply Forall_app. split; [eapply scaled_positive; eauto using check_step_dist | assumption].
  - passed H as l Hl. passed H as rest Hrest. injection H as <-.
    intros [_ Hopen]%Forall_cons_iff Harrives. exists (value l), (over_leaves rest value).
    split; [apply (Harrives (p, l)); [now left | eauto using weigh_sound] |].
    split; [| apply Qle_refl]. apply IH; auto. intros l' u Hl'. apply Harrives. now right.
Qed.

Lemma tree_leads nodes t leaves : walk st c states counting nodes [(1, t)] = Ok leaves ->
  arrives leaves -> leads_on true (K (subst values t)) (over_leaves leaves value).
Proof using Hst Hstates Hcharge Hprice Hready Hcount HK.
  intros H Harrives. apply walk_sound in H as (w & rest & Hw & Hrest & Hle);
    [| now repeat constructor | assumption].
  apply (leads_le _ _ _ _ _ _ _ Hw). simpl in Hrest. lra.
Qed.

Lemma round_leads position i nodes t leaves :
  walk st c states counting (Step position i :: nodes) [(1, t)] = Ok leaves ->
  arrives leaves -> leads_on false (K (subst values t)) (charge + over_leaves leaves value).
Proof using Hst Hstates Hcharge Hprice Hready Hcount HK.
  cbn [walk]. intros H Harrives. passed H as d Hstep. rewrite app_nil_r in H.
  apply walk_sound, spread_scaled in H as (w & Hw & Hle); try easy.
  - apply (step_leads _ _ _ _ _ _ Hstep), (spread_le _ _ _ _ Hw). lra.
  - apply scaled_positive; [eauto using check_step_dist | reflexivity].
Qed.
End Walk.

(** * Rounds *)

Definition change (s : template) (l : leaf) : Q := leaf_offset l - weight s (floor s).

Lemma leads_unchanged t v : steps_into st (fun u => leads_on true u v) t -> leads_on false t v.
Proof using Hst Hcharge Hprice.
  intros (i & d & Hm & Hd).
  destruct (Hprice _ (nth_error_In _ _ (move_rule _ _ _ _ Hm))) as [Hcounted E].
  apply (leads_move _ _ _ _ _ _ i d (fun _ => v) Hm); [now rewrite Hcounted |].
  rewrite E, expect_const by apply (move_dist st (wf_rules st Hst) _ _ _ Hm). lra.
Qed.

(** A potential [f] of the weight is kept, if it is kept in the mean by each round. After a round
    the weight is known to have changed by [change], and to be at least [largest]. *)
Theorem pending_leads (f : Q -> Q) :
  (forall t W, pending t W -> promised t (f W)) -> (forall W, W <= 0 -> f W <= 0) ->
  (forall s W, In s states -> 0 < W -> exists leaves next,
     check_round st c states s = Ok leaves /\
     (next = (fun l => W + change s l) \/ next = largest) /\
     f W <= charge + over_leaves leaves (fun l => f (next l))) ->
  forall t W, pending t W -> leads_on false t (f W).
Proof using Hst Hstates Hcharge Hprice.
  intros Hpromised Hnone Hrounds t W Ht.
  assert (Harrived : forall u V, pending u V -> leads_on true u (f V)).
  { intros u V Hu%Hpromised. apply (leads_promised _ _ _ _ _ _ Hu), Qle_refl. }
  destruct (Qlt_le_dec 0 W) as [Hpos |]; [| now apply leads_nothing, Hnone].
  destruct Ht as [| K s n u rest W HK Hs Hu Hweight Hrest HW]; [lra |].
  destruct (Nat.le_exists_sub _ _ (above_floor st c s n (Hstates s Hs) Hweight)) as (m & -> & _).
  rewrite Nat.add_comm in *.
  apply (copy_reaches_root st c Hst) in Hu as [Hstep | (values & -> & Hready & Hcount)]; auto.
  { apply leads_unchanged, (steps_into_context st _ _ K u HK Hstep). eauto using pending_copy. }
  destruct (Hrounds s W Hs Hpos) as (leaves & next & H & Hnext & Hkept). unfold check_round in H.
  required H as Hstep. passed H as found Hwalk. required H as Hslopes. required H as _.
  injection H as ->. destruct (round s) as [|[position i |] nodes]; try discriminate.
  eapply leads_le, Hkept. apply (round_leads _ _ _ _ _ Hready Hcount HK _ _ _ _ _ Hwalk).
  intros l v Hl [Hv Hlargest]. apply Harrived.
  destruct Hnext as [-> | ->]; [| now apply pending_in_context].
  apply (proj1 (forallb_forall _ _) Hslopes), Qeq_bool_iff in Hl.
  apply (pending_le _ _ _ (pending_add K rest _ _ HK Hrest Hv)).
  unfold change, weight in *. rewrite Q_of_nat_add in HW. rewrite Hl. lra.
Qed.
End Rounds.
